-- Uses each feature of the server for the current buffer, through Neovim's own commands, and writes what
-- came of it to `seen.json`. The cursor goes to a use of a name, which `USAGE` finds.

local patience = 60000
local usage = assert(vim.env.USAGE, "USAGE is not set")
local seen = {}

---@param what string
---@param is_done fun(): any
local function await(what, is_done)
  local has_come = vim.wait(patience, function()
    return is_done() and true or false
  end, 10)
  assert(has_come, "there is no " .. what)
end

---@return string
local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

---@return string[]
local function messages()
  return vim.tbl_map(function(each)
    return ("%s %s"):format(each.code, vim.api.nvim_buf_get_text(0, each.lnum, each.col, each.end_lnum, each.end_col, {})[1])
  end, vim.diagnostic.get(0))
end

local function go_to_usage()
  vim.cmd("normal! gg")
  assert(vim.fn.search(usage, "cW") > 0, "the usage is not found")
end

--- The file and the line of each item that a command lists.
---@param what string
---@param command fun(options: table)
---@return string[]
local function listed(what, command)
  local items
  command({
    on_list = function(list)
      items = list.items
    end,
  })
  await(what, function()
    return items
  end)
  return vim.tbl_map(function(item)
    return ("%s:%d"):format(vim.fs.basename(item.filename), item.lnum)
  end, items)
end

local function session()
  await("server", function()
    return vim.lsp.get_clients({ bufnr = 0 })[1]
  end)
  local client, original = vim.lsp.get_clients({ bufnr = 0 })[1], text()
  go_to_usage()
  local name = vim.fn.expand("<cword>")

  seen.definition = listed("definition", vim.lsp.buf.definition)
  seen.references = listed("reference", function(options)
    vim.lsp.buf.references({ includeDeclaration = false }, options)
  end)
  seen.has_symbols = #listed("symbol", vim.lsp.buf.document_symbol) > 0

  vim.lsp.buf.hover()
  await("hover", function()
    return vim.b.lsp_floating_preview
  end)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(vim.b.lsp_floating_preview), 0, -1, true)
  seen.hover = vim.iter(lines):find(function(line)
    return not vim.startswith(line, "```")
  end)

  -- The name loses its last letter.
  vim.cmd("normal! ex")
  await("message", function()
    return messages()[1]
  end)
  seen.messages = messages()
  vim.cmd("normal! h")
  local position = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local completions = assert(client:request_sync("textDocument/completion", position, patience, 0)).result
  seen.is_completed = vim.iter(completions):any(function(item)
    return item.label == name
  end)
  vim.lsp.buf.code_action({ apply = true })
  await("fix", function()
    return text() == original and not messages()[1]
  end)

  vim.lsp.buf.rename("renamed")
  await("rename", function()
    return text() ~= original
  end)
  seen.is_renamed = text() == vim.fn.substitute(original, "\\C\\<" .. name .. "\\>", "renamed", "g")

  client:stop()
  await("exit", function()
    return not vim.lsp.get_client_by_id(client.id)
  end)
end

vim.schedule(function()
  local has_ended, problem = pcall(session)
  seen.problem = not has_ended and tostring(problem) or nil
  vim.fn.writefile({ vim.json.encode(seen) }, "seen.json")
  vim.cmd("qall!")
end)
