package org.landfall.cfg.machine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.landfall.support.Cancellation;

/** Runs independent jobs on several threads, each with a toolbox of its own. Results keep the order of the jobs. */
public final class Workers {
    private final int threads;
    private final Supplier<WorkerContext> newContext;
    private final List<WorkerContext> idle = new ArrayList<>();

    public Workers(int threads, Supplier<WorkerContext> newContext) {
        this.threads = threads;
        this.newContext = newContext;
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

    /** Runs one job on the calling thread. */
    public <R> R with(java.util.function.Function<WorkerContext, R> work) {
        WorkerContext worker = borrow();
        R result = work.apply(worker);
        giveBack(worker);
        return result;
    }

    private synchronized WorkerContext borrow() {
        return idle.isEmpty() ? newContext.get() : idle.remove(idle.size() - 1);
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
