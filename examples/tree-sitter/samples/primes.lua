#!/usr/bin/env lua
-- No annotations: `is_prime` is found to be a function(number): boolean.
local function is_prime(n)
  for divisor = 2, math.floor(math.sqrt(n)) do
    if n % divisor == 0 then return false end
  end
  return n > 1
end

local function first(wanted, accepts)
  local found = ""
  local n = 0
  while true do
    if wanted == 0 then
      break
    elseif accepts(n) then
      found = found .. " " .. n
      wanted = wanted - 1
    end
    n = n + 1
  end
  return found
end

print(string.format("%d primes:", 5), first(5, is_prime))
print(first(3, function(n) return n % 2 == 1 end))
