local function area(radius)
  return math.pi * radius ^ 2
end

local function sign(n)
  if n < 0 then return -1 elseif n > 0 then return 1 end
end

print(area("wide"))
print(math.flor(area(2)) + 1)
print(string.rep("-"))
