; Unless an inner specification was found violated, raises the exception again to learn whether this one is.
define internal i64 {NAME}(ptr %exception, i1 %some.violated, i64 %found) #0{PERSONALITY} {
  %none.yet = icmp eq i64 %found, 0
  %open = and i1 %some.violated, %none.yet
  br i1 %open, label %raise, label %settled
raise:
  invoke i32 @_Unwind_RaiseException(ptr %exception) to label %settled unwind label %landing
landing:
  %caught = landingpad {ptr, i32}{FILTER} catch ptr null
  %selector = extractvalue {ptr, i32} %caught, 1
  %violated = icmp slt i32 %selector, 0
  %result = select i1 %violated, i64 {SELECTOR}, i64 0
  ret i64 %result
settled:
  ret i64 %found
}
