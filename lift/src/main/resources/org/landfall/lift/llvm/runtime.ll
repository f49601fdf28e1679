; The runtime of a lifted program. The trampolines explain its stacks.

declare hidden %results @landfall.native(i64, i64, i64, i64, i64, i64, i64, i64, i64,
    <2 x i64>, <2 x i64>, <2 x i64>, <2 x i64>, <2 x i64>, <2 x i64>, <2 x i64>, <2 x i64>)
declare hidden i64 @landfall.twice(i64, i64, i64, i64, ptr) returns_twice
declare hidden i64 @landfall.syscall(i64, i64, i64, i64, i64) nounwind
declare hidden void @landfall.fault() noreturn nounwind cold
declare i32 @llvm.eh.typeid.for(ptr)

; Loading comes before the constructors of the libraries, as the loader's own work does.
@landfall.early = internal global ptr @landfall.load, section ".preinit_array"
@landfall.first.code = internal global ptr @landfall.construct, section ".init_array"
@landfall.last.code = internal global ptr @landfall.destroy, section ".fini_array"
@llvm.used = appending global [3 x ptr] [ptr @landfall.early, ptr @landfall.first.code, ptr @landfall.last.code],
    section "llvm.metadata"

@landfall.key = internal global i32 0
@landfall.format.stop = private constant [14 x i8] c"landfall: %s\0A\00"
@landfall.format.lost = private constant [67 x i8]
    c"landfall: the transfer at %#lx goes to %#lx, which was not lifted\0A\00"
@landfall.format.unbalanced = private constant [56 x i8] c"landfall: the return at %#lx does not go to its caller\0A\00"
@landfall.format.terminate = private constant [56 x i8] c"landfall: an exception reached a noexcept call in %#lx\0A\00"
@landfall.text.memory = private constant [27 x i8] c"no memory for a host stack\00"
@landfall.text.protect = private constant [33 x i8] c"cannot set the image permissions\00"

define internal void @landfall.stop(ptr %message) noreturn noinline cold {
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @landfall.format.stop, ptr %message)
  call void @abort()
  unreachable
}

; An address in the image is shown as the original's.
define internal void @landfall.lost(i64 %site, i64 %target) noreturn noinline cold {
  %offset = sub i64 %target, ptrtoint (ptr @landfall.image to i64)
  %size = load i64, ptr @landfall.image.size
  %inside = icmp ult i64 %offset, %size
  %base = load i64, ptr @landfall.image.address
  %original = add i64 %base, %offset
  %shown = select i1 %inside, i64 %original, i64 %target
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @landfall.format.lost, i64 %site, i64 %shown)
  call void @abort()
  unreachable
}

define internal void @landfall.unbalanced(i64 %site) noreturn noinline cold {
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @landfall.format.unbalanced, i64 %site)
  call void @abort()
  unreachable
}

define internal void @landfall.terminate(i64 %function) noreturn noinline cold {
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @landfall.format.terminate, i64 %function)
  call void @abort()
  unreachable
}

; The function to call for a computed target. At a lifted function's address is a jump to its stub, which names it.
define internal ptr @landfall.resolve(i64 %site, i64 %target) noinline nounwind {
  %code = load i64, ptr @landfall.code
  %code.size = load i64, ptr @landfall.code.size
  %offset = sub i64 %target, %code
  %inside = icmp ult i64 %offset, %code.size
  br i1 %inside, label %own, label %native
own:
  %place = inttoptr i64 %target to ptr
  %opcode = load i8, ptr %place
  %jumps = icmp eq i8 %opcode, u0xE9
  br i1 %jumps, label %jump, label %other
other:
  ; A short jump, a return and a jump to an import work as they stand.
  switch i8 %opcode, label %lost [i8 u0xEB, label %native i8 u0xC3, label %native i8 u0xFF, label %native]
jump:
  %stub = call ptr @landfall.relative(ptr %place, i64 1)
  %stub.address = ptrtoint ptr %stub to i64
  %stub.offset = sub i64 %stub.address, ptrtoint (ptr @landfall.stubs to i64)
  %stubs.size = load i64, ptr @landfall.stubs.size
  %is.stub = icmp ult i64 %stub.offset, %stubs.size
  br i1 %is.stub, label %lifted, label %lost
lifted:
  %function = call ptr @landfall.relative(ptr %stub, i64 3)
  ret ptr %function
native:
  ret ptr @landfall.native
lost:
  call void @landfall.lost(i64 %site, i64 %target)
  unreachable
}

; Where an instruction points, if it ends with a 32-bit distance at this offset.
define internal ptr @landfall.relative(ptr %instruction, i64 %offset) alwaysinline nounwind {
  %field = getelementptr i8, ptr %instruction, i64 %offset
  %distance = load i32, ptr %field, align 1
  %next = getelementptr i8, ptr %field, i64 4
  %target = getelementptr i8, ptr %next, i32 %distance
  ret ptr %target
}

; A host stack ends with two words: the thread's next stack, and its own size.
define hidden ptr @landfall.stack.next() nounwind {
  %current.word = getelementptr i8, ptr @landfall.tls, i64 8
  %first.word = getelementptr i8, ptr @landfall.tls, i64 16
  %current = load volatile ptr, ptr %current.word
  %is.first = icmp eq ptr %current, null
  %link = select i1 %is.first, ptr %first.word, ptr %current
  %known = load volatile ptr, ptr %link
  %missing = icmp eq ptr %known, null
  br i1 %missing, label %allocate, label %done
allocate:
  %new = call ptr @landfall.stack.new()
  store volatile ptr %new, ptr %link
  store volatile ptr %new, ptr %current.word
  br i1 %is.first, label %register, label %done
register:
  %key = load i32, ptr @landfall.key
  call i32 @pthread_setspecific(i32 %key, ptr %new)
  br label %done
done:
  %stack = phi ptr [%known, %0], [%new, %allocate], [%new, %register]
  store volatile ptr %stack, ptr %current.word
  ret ptr %stack
}

; Reserves 256 MiB, or less under a limit. Only the pages that are used cost memory, and the lowest are a guard.
define internal ptr @landfall.stack.new() nounwind {
  br label %try
try:
  %size = phi i64 [268435456, %0], [%smaller, %retry]
  ; mmap: read and write; private, anonymous, not reserved
  %base = call i64 @landfall.syscall(i64 9, i64 0, i64 %size, i64 3, i64 u0x4022)
  %failed = icmp slt i64 %base, 0
  br i1 %failed, label %retry, label %mapped
retry:
  %smaller = lshr i64 %size, 2
  %enough = icmp uge i64 %smaller, 262144
  br i1 %enough, label %try, label %fail
mapped:
  %guard = inttoptr i64 %base to ptr
  call void @landfall.protect(ptr %guard, i64 65536, i64 0)
  %end = getelementptr i8, ptr %guard, i64 %size
  %size.word = getelementptr i8, ptr %end, i64 -8
  store i64 %size, ptr %size.word
  %stack = getelementptr i8, ptr %end, i64 -16
  ret ptr %stack
fail:
  call void @landfall.stop(ptr @landfall.text.memory)
  unreachable
}

; Frees the host stacks of a thread that ends.
define internal void @landfall.stack.release(ptr %first) nounwind {
  store volatile <3 x i64> zeroinitializer, ptr @landfall.tls, align 8
  br label %free
free:
  %stack = phi ptr [%first, %0], [%next, %free]
  %next = load ptr, ptr %stack
  %size.word = getelementptr i8, ptr %stack, i64 8
  %size = load i64, ptr %size.word
  %address = ptrtoint ptr %stack to i64
  %end = add i64 %address, 16
  %base = sub i64 %end, %size
  ; munmap
  call i64 @landfall.syscall(i64 11, i64 %base, i64 %size, i64 0, i64 0)
  %last = icmp eq ptr %next, null
  br i1 %last, label %done, label %free
done:
  ret void
}

define internal void @landfall.prepare() {
  call i32 @pthread_key_create(ptr @landfall.key, ptr @landfall.stack.release)
  ret void
}

define internal void @landfall.protect(ptr %start, i64 %size, i64 %access) nounwind {
  %address = ptrtoint ptr %start to i64
  ; mprotect
  %status = call i64 @landfall.syscall(i64 10, i64 %address, i64 %size, i64 %access, i64 0)
  %failed = icmp slt i64 %status, 0
  br i1 %failed, label %fail, label %done
fail:
  call void @landfall.stop(ptr @landfall.text.protect)
  unreachable
done:
  ret void
}

; A copy relocation: fills the copy from the next definition of its name.
define internal void @landfall.import(ptr %copy, i64 %size, ptr %name, ptr %version) noinline {
  %plain = icmp eq ptr %version, null
  br i1 %plain, label %by.name, label %by.version
by.name:
  %named = call ptr @dlsym(ptr inttoptr (i64 -1 to ptr), ptr %name)
  br label %found
by.version:
  %versioned = call ptr @dlvsym(ptr inttoptr (i64 -1 to ptr), ptr %name, ptr %version)
  br label %found
found:
  %source = phi ptr [%named, %by.name], [%versioned, %by.version]
  %absent = icmp eq ptr %source, null
  br i1 %absent, label %done, label %test
test:
  %index = phi i64 [0, %found], [%next, %move]
  %more = icmp ult i64 %index, %size
  br i1 %more, label %move, label %done
move:
  %from = getelementptr i8, ptr %source, i64 %index
  %to = getelementptr i8, ptr %copy, i64 %index
  %byte = load volatile i8, ptr %from
  store volatile i8 %byte, ptr %to
  %next = add i64 %index, 1
  br label %test
done:
  ret void
}

define internal void @landfall.forwards(ptr %array, i64 %size, i32 %count, ptr %arguments, ptr %environment) noinline {
  br label %test
test:
  %index = phi i64 [0, %0], [%next, %run]
  %more = icmp ult i64 %index, %size
  br i1 %more, label %run, label %done
run:
  %slot = getelementptr ptr, ptr %array, i64 %index
  %function = load volatile ptr, ptr %slot
  call void %function(i32 %count, ptr %arguments, ptr %environment)
  %next = add i64 %index, 1
  br label %test
done:
  ret void
}

define internal void @landfall.backwards(ptr %array, i64 %size) noinline {
  br label %test
test:
  %left = phi i64 [%size, %0], [%index, %run]
  %more = icmp ne i64 %left, 0
  br i1 %more, label %run, label %done
run:
  %index = sub i64 %left, 1
  %slot = getelementptr ptr, ptr %array, i64 %index
  %function = load volatile ptr, ptr %slot
  call void %function()
  br label %test
done:
  ret void
}
