; The string instructions. A negative count goes downwards.
define internal void @landfall.copy.{BITS}(i64 %first, i64 %second, i64 %count) #0 {
  %base = inttoptr i64 %first to ptr
  %other.base = inttoptr i64 %second to ptr
  %down = icmp slt i64 %count, 0
  %step = select i1 %down, i64 -1, i64 1
  br label %test
test:
  %index = phi i64 [0, %0], [%next, %element]
  %more = icmp ne i64 %index, %count
  br i1 %more, label %element, label %done
element:
  %next = add i64 %index, %step
  %place = getelementptr i{BITS}, ptr %base, i64 %index
  %other.place = getelementptr i{BITS}, ptr %other.base, i64 %index
  %value = load i{BITS}, ptr %other.place, align 1
  store i{BITS} %value, ptr %place, align 1
  br label %test
done:
  ret void
}

define internal void @landfall.fill.{BITS}(i64 %first, i{BITS} %value, i64 %count) #0 {
  %base = inttoptr i64 %first to ptr
  %down = icmp slt i64 %count, 0
  %step = select i1 %down, i64 -1, i64 1
  br label %test
test:
  %index = phi i64 [0, %0], [%next, %element]
  %more = icmp ne i64 %index, %count
  br i1 %more, label %element, label %done
element:
  %next = add i64 %index, %step
  %place = getelementptr i{BITS}, ptr %base, i64 %index
  store i{BITS} %value, ptr %place, align 1
  br label %test
done:
  ret void
}

define internal i64 @landfall.compare.{BITS}(i64 %first, i64 %second, i64 %count, i1 %until.equal) #0 {
  %base = inttoptr i64 %first to ptr
  %other.base = inttoptr i64 %second to ptr
  %down = icmp slt i64 %count, 0
  %step = select i1 %down, i64 -1, i64 1
  br label %test
test:
  %index = phi i64 [0, %0], [%next, %element]
  %more = icmp ne i64 %index, %count
  br i1 %more, label %element, label %done
element:
  %next = add i64 %index, %step
  %place = getelementptr i{BITS}, ptr %base, i64 %index
  %other.place = getelementptr i{BITS}, ptr %other.base, i64 %index
  %value = load i{BITS}, ptr %other.place, align 1
  %found = load i{BITS}, ptr %place, align 1
  %equal = icmp eq i{BITS} %found, %value
  %ends = icmp eq i1 %equal, %until.equal
  br i1 %ends, label %done, label %test
done:
  %reached = phi i64 [%index, %test], [%next, %element]
  %compared = mul i64 %reached, %step
  ret i64 %compared
}

define internal i64 @landfall.scan.{BITS}(i64 %first, i{BITS} %value, i64 %count, i1 %until.equal) #0 {
  %base = inttoptr i64 %first to ptr
  %down = icmp slt i64 %count, 0
  %step = select i1 %down, i64 -1, i64 1
  br label %test
test:
  %index = phi i64 [0, %0], [%next, %element]
  %more = icmp ne i64 %index, %count
  br i1 %more, label %element, label %done
element:
  %next = add i64 %index, %step
  %place = getelementptr i{BITS}, ptr %base, i64 %index
  %found = load i{BITS}, ptr %place, align 1
  %equal = icmp eq i{BITS} %found, %value
  %ends = icmp eq i1 %equal, %until.equal
  br i1 %ends, label %done, label %test
done:
  %reached = phi i64 [%index, %test], [%next, %element]
  %compared = mul i64 %reached, %step
  ret i64 %compared
}
