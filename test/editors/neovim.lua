-- Does what a user would: sees a misspelt method, takes its quick fix, follows it to its IDL file, and renames it.
local function await(what, condition)
  assert(vim.wait(40000, condition, 20), "timed out: " .. what)
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function session()
  vim.cmd("edit " .. vim.fn.fnameescape(vim.env.POLICY))
  await("the server", function() return next(vim.lsp.buf_get_clients(0)) ~= nil end)
  local method = vim.env.METHOD
  vim.cmd(("%%s/method=%s\\>/method=%sx/"):format(method, method))
  await("the diagnostic", function() return #errors() > 0 end)
  local fault = errors()[1]
  io.write(fault.message, "\n")

  vim.api.nvim_win_set_cursor(0, { fault.lnum + 1, fault.col })
  io.write("at ", vim.fn.expand("<cword>"), "\n")
  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.lsp.buf.code_action()
  await("the fix", function() return #errors() == 0 end)

  vim.api.nvim_win_set_cursor(0, { fault.lnum + 1, fault.col })
  vim.lsp.buf.definition()
  await("the definition", function() return vim.fn.expand("%:e") == "idl" end)
  io.write(vim.fn.expand("%:t"), " ", vim.fn.expand("<cword>"), "\n")

  vim.lsp.buf.rename("Renamed")
  await("the new name", function() return vim.fn.expand("<cword>") == "Renamed" end)

  -- The package too, whose file moves.
  vim.fn.search([[^package \S*\.\zs]], "w")
  vim.lsp.buf.rename("Moved")
  await("the new file", function() return vim.fn.filereadable(vim.fn.expand("%:h") .. "/Moved.idl") == 1 end)
  vim.cmd("wall")
end

local ok, failure = pcall(session)
if not ok then io.write(failure, "\n") end
vim.cmd(ok and "qall!" or "cquit")
