; Division of a register pair. The usual case, where the upper half only extends the lower, needs no wide type.
define internal i{BITS} @landfall.udiv.{BITS}(i{BITS} %high, i{BITS} %low, i{BITS} %divisor) nounwind {
  %fits = icmp ult i{BITS} %high, %divisor
  br i1 %fits, label %valid, label %fault
valid:
  %is.narrow = icmp eq i{BITS} %high, 0
  br i1 %is.narrow, label %narrow, label %wide
narrow:
  %quotient = udiv i{BITS} %low, %divisor
  ret i{BITS} %quotient
wide:
  %dividend = call i{TWICE} @landfall.pair.{BITS}(i{BITS} %high, i{BITS} %low)
  %wide.divisor = zext i{BITS} %divisor to i{TWICE}
  %wide.quotient = udiv i{TWICE} %dividend, %wide.divisor
  %result = trunc i{TWICE} %wide.quotient to i{BITS}
  ret i{BITS} %result
fault:
  call void @landfall.fault()
  unreachable
}

define internal i{BITS} @landfall.sdiv.{BITS}(i{BITS} %high, i{BITS} %low, i{BITS} %divisor) nounwind {
  %sign = ashr i{BITS} %low, sub (i{BITS} {BITS}, i{BITS} 1)
  %extends = icmp eq i{BITS} %high, %sign
  ; neither 0 nor -1
  %shifted = add i{BITS} %divisor, 1
  %harmless = icmp ugt i{BITS} %shifted, 1
  %is.narrow = and i1 %extends, %harmless
  br i1 %is.narrow, label %narrow, label %wide
narrow:
  %quotient = sdiv i{BITS} %low, %divisor
  ret i{BITS} %quotient
wide:
  %result = call i{BITS} @landfall.sdiv.wide.{BITS}(i{BITS} %high, i{BITS} %low, i{BITS} %divisor)
  ret i{BITS} %result
}

define internal i{BITS} @landfall.sdiv.wide.{BITS}(i{BITS} %high, i{BITS} %low, i{BITS} %divisor) noinline nounwind {
  %dividend = call i{TWICE} @landfall.pair.{BITS}(i{BITS} %high, i{BITS} %low)
  %wide.divisor = sext i{BITS} %divisor to i{TWICE}
  switch i{BITS} %divisor, label %divide [i{BITS} 0, label %fault i{BITS} -1, label %negate]
negate:
  %negated = sub i{TWICE} 0, %dividend
  br label %check
divide:
  %divided = sdiv i{TWICE} %dividend, %wide.divisor
  br label %check
check:
  %quotient = phi i{TWICE} [%negated, %negate], [%divided, %divide]
  %result = trunc i{TWICE} %quotient to i{BITS}
  %extended = sext i{BITS} %result to i{TWICE}
  %fits = icmp eq i{TWICE} %extended, %quotient
  br i1 %fits, label %done, label %fault
done:
  ret i{BITS} %result
fault:
  call void @landfall.fault()
  unreachable
}

define internal i{TWICE} @landfall.pair.{BITS}(i{BITS} %high, i{BITS} %low) nounwind {
  %wide.high = zext i{BITS} %high to i{TWICE}
  %wide.low = zext i{BITS} %low to i{TWICE}
  %upper = shl i{TWICE} %wide.high, {BITS}
  %pair = or i{TWICE} %upper, %wide.low
  ret i{TWICE} %pair
}
