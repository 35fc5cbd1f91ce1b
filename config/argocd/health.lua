-- The health of any of Davit's kinds. Argo CD opens no string library by default.
local status = obj.status or {}
local waiting = { status = "Progressing", message = "Waiting for Davit to see this generation" }
if status.observedGeneration ~= obj.metadata.generation then
  return waiting
end

local health = { Ready = "Healthy", Reconciling = "Progressing", Stalled = "Degraded" }
for _, condition in ipairs(status.conditions or {}) do
  if condition.status == "True" and health[condition.type] then
    if condition.reason == "Suspended" then
      return { status = "Suspended", message = condition.message }
    end
    return { status = health[condition.type], message = condition.message }
  end
end
return waiting
