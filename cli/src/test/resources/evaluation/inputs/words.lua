local counts = setmetatable({}, { __index = function() return 0 end })
for word in ("the quick fox and the dog"):gmatch("%a+") do counts[word] = counts[word] + 1 end
local words = {}
for word in pairs(counts) do words[#words + 1] = word end
table.sort(words, function(a, b) return a > b end)
print(table.concat(words, " "):upper(), pcall(error, "x"), load("return 2 ^ 10")())
print(coroutine.wrap(function() coroutine.yield(("%5.1f"):format(math.pi)) end)())
collectgarbage()
