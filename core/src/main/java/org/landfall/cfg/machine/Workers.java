package org.landfall.cfg.machine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.landfall.image.Image;
import org.landfall.ir.Abi;
import org.landfall.ir.InstructionSet;
import org.landfall.support.Cancellation;
import org.landfall.support.Lazy;

/**
 * Runs independent jobs on several threads, each with its own {@link WorkerContext}. Results keep the order of the
 * jobs.
 */
public final class Workers {
    private final int threads;
    private final Image image;
    private final InstructionSet isa;
    private final Constants constants;
    private final List<WorkerContext> idle = new ArrayList<>();

    public Workers(Image image, InstructionSet isa, int threads) {
        this.image = image;
        this.isa = RelocatedCode.of(image, isa);
        this.threads = threads;
        constants = new Constants(image);
    }

    public Abi abi() {
        return isa.abi();
    }

    /** The memory that the interpreters of all workers take for constant. */
    public Constants constants() {
        return constants;
    }

    /** The jobs that pass {@code test}, which runs in parallel. */
    public <J> List<J> filter(List<J> jobs, Predicate<J> test) {
        List<Boolean> passed = map(jobs, (worker, job) -> test.test(job));
        return IntStream.range(0, jobs.size())
                .filter(passed::get)
                .mapToObj(jobs::get)
                .toList();
    }

    public <J, R> List<R> map(List<J> jobs, BiFunction<WorkerContext, J, R> work) {
        Batch<J, R> batch = new Batch<>(jobs, work);
        List<Thread> helpers = new ArrayList<>();
        for (int index = 1; index < Math.min(threads, jobs.size()); index++) {
            Thread helper = new Thread(batch, "landfall-" + index);
            helper.setDaemon(true);
            helper.start();
            helpers.add(helper);
        }
        batch.run();
        helpers.forEach(batch::await);
        return batch.results();
    }

    /** Computes two values side by side, and returns the second. The first is there for later. */
    public <R> R beside(Lazy<?> first, Lazy<R> second) {
        map(List.<Lazy<?>>of(first, second), (worker, job) -> job.get());
        return second.get();
    }

    /** Runs one job on the calling thread. */
    public <R> R with(Function<WorkerContext, R> work) {
        WorkerContext worker = borrow();
        R result = work.apply(worker);
        giveBack(worker);
        return result;
    }

    /** The same, for a job without a result. */
    public void run(Consumer<WorkerContext> work) {
        WorkerContext worker = borrow();
        work.accept(worker);
        giveBack(worker);
    }

    private synchronized WorkerContext borrow() {
        return idle.isEmpty() ? new WorkerContext(image, isa, constants) : idle.remove(idle.size() - 1);
    }

    private synchronized void giveBack(WorkerContext worker) {
        idle.add(worker);
    }

    private final class Batch<J, R> implements Runnable {
        private final List<J> jobs;
        private final BiFunction<WorkerContext, J, R> work;
        private final AtomicReferenceArray<R> results;
        private final AtomicInteger next = new AtomicInteger();
        private final AtomicReference<Throwable> failure = new AtomicReference<>();

        Batch(List<J> jobs, BiFunction<WorkerContext, J, R> work) {
            this.jobs = jobs;
            this.work = work;
            this.results = new AtomicReferenceArray<>(jobs.size());
        }

        @Override
        public void run() {
            try {
                WorkerContext worker = borrow();
                for (int job = next.getAndIncrement(); job < jobs.size(); job = next.getAndIncrement()) {
                    Cancellation.check();
                    results.set(job, work.apply(worker, jobs.get(job)));
                }
                giveBack(worker);
            } catch (RuntimeException | Error problem) {
                fail(problem);
            }
        }

        private void fail(Throwable problem) {
            failure.compareAndSet(null, problem);
            next.set(jobs.size());
        }

        void await(Thread helper) {
            try {
                helper.join();
            } catch (InterruptedException interrupted) {
                Thread.currentThread().interrupt();
                fail(new CancellationException("the analysis was interrupted"));
            }
        }

        List<R> results() {
            if (failure.get() instanceof Error error) {
                throw error;
            } else if (failure.get() instanceof RuntimeException problem) {
                throw problem;
            }
            List<R> list = new ArrayList<>(jobs.size());
            for (int job = 0; job < jobs.size(); job++) {
                list.add(results.get(job));
            }
            return list;
        }
    }
}
