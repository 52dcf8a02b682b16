package org.causalband.bridge;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.causalband.InputException;
import org.causalband.Limits;
import org.causalband.internal.JvmAccess;
import org.causalband.internal.Refusal;
import org.causalband.internal.Text;

/**
 * One call from R or Python.
 *
 * <p>The work runs on a Java thread while the host polls {@link #await}. So the host stays free to
 * notice Ctrl-C, and to run its models when a workflow stops to ask: R cannot be called back. No
 * exception reaches the host; a failure is a reply like any other.
 */
public final class Call {
  private static final ExecutorService WORKERS =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(work, "causalband");
            thread.setDaemon(true);
            return thread;
          });

  // Bytes of heap, since the host was last asked to release its handles.
  private static long leastUsed;

  private final String operation;
  private final int firstRow;
  private final Request request = new Request();
  private final BlockingQueue<Reply> replies = new LinkedBlockingQueue<>();

  private final HostRequests host;
  private final Semaphore finished = new Semaphore(0);
  private long firstInMessages;
  private boolean started;
  private boolean closed;
  private Thread worker;
  private Reply reply;

  /** A call of an operation, from a host that counts rows from {@code firstRow}. */
  public Call(String operation, int firstRow) {
    this.operation = operation;
    this.firstRow = firstRow;
    firstInMessages = firstRow;
    host = new HostRequests(request, replies, firstRow);
  }

  public void target(Object target) {
    request.target = target;
  }

  /** Numbers the first row this way in messages, for a batch of a longer table. */
  public void countFrom(long row) {
    firstInMessages = row;
  }

  public void numbers(String name, double[] values) {
    request.arguments.put(name, values);
  }

  public void texts(String name, String[] values) {
    request.arguments.put(name, values);
  }

  /** Starts a table; {@code rows} is -1 if its columns decide. */
  public void table(String name, int rows) {
    request.table(name, rows);
  }

  /** Lends a column, by the addresses of its Arrow structs, until {@link #close}. */
  public void column(String table, String name, long schema, long array) {
    request.column(table, name, schema, array);
  }

  /**
   * Whether the host should release its unused handles now. That is slow, so it is asked only when
   * a good part of the heap is in use, and again only after more has been taken.
   */
  public static synchronized boolean isHeapFilling() {
    Runtime runtime = Runtime.getRuntime();
    long used = runtime.totalMemory() - runtime.freeMemory();
    long most = runtime.maxMemory();
    boolean filling = used > most / 4 && used - leastUsed > most / 16;
    leastUsed = filling ? used : Math.min(leastUsed, used);
    return filling;
  }

  /** Starts the work or waits for it: "running", "task", "room", "done", "refused" or "failed". */
  public String await(int millis) throws InterruptedException {
    if (!started) {
      WORKERS.execute(this::run);
      started = true;
    }
    reply = replies.poll(millis, TimeUnit.MILLISECONDS);
    return reply == null ? "running" : reply.state;
  }

  /**
   * Ends a task or a request for room: with an empty text after lending the table "answer" or
   * "room", or with what went wrong.
   */
  public void answer(String failure) {
    host.answers.add(failure);
  }

  /** Ends a task whose kept model has another fingerprint than the task. */
  public void answerStale() {
    answer(HostRequests.STALE);
  }

  /** The reply's keys and values, in turn. */
  public String[] notes() {
    return reply.notes.toArray(String[]::new);
  }

  /** The table, name, type and length of each of the reply's columns, in turn. */
  public String[] outputs() {
    return reply.outputs.stream()
        .flatMap(
            out ->
                Stream.of(
                    out.table(),
                    out.name(),
                    Text.name(out.column().type()),
                    String.valueOf(out.column().size())))
        .toArray(String[]::new);
  }

  public String[] levels(int output) {
    return reply.outputs.get(output).column().levels().toArray(String[]::new);
  }

  /** Writes one of the reply's columns into the host's new array of doubles or 32-bit integers. */
  public void fill(int output, long schema, long array) {
    JvmAccess.openNio();
    new LentArray(schema, array).fill(reply.outputs.get(output).column());
  }

  /** The calibration, plan or bytes that the call made. */
  public Object handle() {
    return reply.handle;
  }

  /** Stops the work, and returns when nothing reads the lent columns any more. */
  public void close() {
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
      if (worker != null) {
        worker.interrupt();
      }
    }
    if (started) {
      finished.acquireUninterruptibly();
    }
    // The host frees this object only when it next collects garbage, and results can be large.
    reply = null;
    replies.clear();
    request.target = null;
  }

  private void run() {
    try {
      if (claim(Thread.currentThread())) {
        replies.add(attempt());
      }
    } finally {
      claim(null);
      finished.release();
    }
  }

  private synchronized boolean claim(Thread thread) {
    worker = thread;
    return !closed;
  }

  private Reply attempt() {
    try {
      return new Operations(request, new Reply("done", firstRow), host, host).run(operation);
    } catch (InputException e) {
      return new Reply("refused", firstRow).refusal(Refusal.codeOf(e), e.message(firstInMessages));
    } catch (OutOfMemoryError e) {
      return new Reply("refused", firstRow)
          .refusal(Refusal.Code.MEMORY, "Java ran out of memory. " + Limits.heapAdvice());
    } catch (RuntimeException | Error e) {
      StackTraceElement[] trace = e.getStackTrace();
      String where =
          trace.length == 0
              ? ""
              : " (" + trace[0].getFileName() + ":" + trace[0].getLineNumber() + ")";
      return new Reply("failed", firstRow)
          .note(
              "message",
              "causalband failed, which is a bug or a broken Java: "
                  + e
                  + where
                  + ". Run doctor().");
    }
  }
}
