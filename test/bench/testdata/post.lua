-- Arguments: a token, a file with the body, and how many numbered paths to call in turn (0 for the URL's own).
local requests, turn = {}, 0

function init(args)
  local headers = { ["Authorization"] = "Bearer " .. args[1], ["Content-Type"] = "application/json" }
  local body = io.open(args[2]):read("*a")
  for i = 1, math.max(1, tonumber(args[3])) do
    requests[i] = wrk.format("POST", args[3] == "0" and wrk.path or wrk.path .. (i - 1), headers, body)
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

function done(summary, latency)
  local e = summary.errors
  io.write(string.format('\n{"requests":%d,"micros":%d,"refused":%d,"broken":%d,"median":%d,"p99":%d}\n', summary.requests,
    summary.duration, e.status, e.connect + e.read + e.write + e.timeout, latency:percentile(50), latency:percentile(99)))
end
