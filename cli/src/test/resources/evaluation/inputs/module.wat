(module
  (type $binary (func (param i32 i32) (result i32)))
  (import "env" "log" (func $log (param i32)))
  (memory 1)
  (data (i32.const 8) "text")
  (global $count (mut i32) (i32.const 0))
  (table 1 funcref)
  (elem (i32.const 0) $add)
  (func $add (type $binary) (i32.add (local.get 0) (local.get 1)))
  (func (export "run") (param $n i32) (result i32)
    (block $done
      (loop $next
        (br_if $done (i32.eqz (local.get $n)))
        (global.set $count (call_indirect (type $binary) (global.get $count) (i32.load (i32.const 8)) (i32.const 0)))
        (local.set $n (i32.sub (local.get $n) (i32.const 1)))
        (br $next)))
    (if (local.get $n) (then (call $log (i32.const 1))))
    (global.get $count)))
