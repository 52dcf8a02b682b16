package org.causalband.jep;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.causalband.InputException;
import org.causalband.Learner;
import org.causalband.internal.Text;

/**
 * A Python inside this JVM that runs scikit-learn estimators.
 *
 * <pre>{@code
 * try (Sklearn python = Sklearn.open(".venv/bin/python")) {
 *   Learner trees = python.learner("sklearn.ensemble.GradientBoostingRegressor", Map.of("max_depth", 2));
 * }
 * }</pre>
 *
 * <p>It may be used from any thread, and closed and opened again, but a process can only ever embed
 * one Python.
 */
public final class Sklearn implements AutoCloseable {
  // Jep ties an interpreter to one thread.
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          work -> {
            Thread python = new Thread(work, "causalband-python");
            python.setDaemon(true);
            return python;
          });
  private final Interpreter interpreter;

  private Sklearn(Installation python) {
    try {
      interpreter = onThread(() -> new Interpreter(python));
    } catch (RuntimeException e) {
      thread.shutdown();
      throw e;
    }
  }

  /**
   * Starts a Python.
   *
   * @param python an executable that has jep and scikit-learn; its environment need not be active
   * @throws InputException if it cannot be embedded, or this JVM was started by Python
   */
  public static Sklearn open(String python) {
    return new Sklearn(Installation.find(python));
  }

  /** Says which Jep a Python has, without loading it; throws as {@link #open} would. */
  public static String describe(String python) {
    return Installation.find(python).jar().toString();
  }

  /**
   * A learner. Quantile levels are set on the usual quantile models.
   *
   * @param estimator the class's full name
   * @param parameters its arguments: numbers, text, booleans, nulls, or lists or maps of those
   */
  public Learner learner(String estimator, Map<String, ?> parameters) {
    Map<String, Object> copy = new HashMap<>(parameters);
    return (x, y, goal) -> {
      List<Object> task = List.of(Text.name(goal.target()), goal.seed());
      ByteBuffer outcome = buffer(new double[][] {y});
      return model(
          onThread(
              () ->
                  interpreter.call(
                      "fit",
                      estimator,
                      copy,
                      buffer(x),
                      outcome,
                      x.length,
                      task,
                      goal.quantiles())));
    };
  }

  /** The model that {@link Model#pickle} came from. Unpickling runs code: trust its source. */
  public Model model(byte[] pickle) {
    return new Model(pickle.clone());
  }

  /** A fitted estimator. It is held as a pickle, so it needs no cleaning up. */
  public final class Model implements Learner.Model {
    private final byte[] pickle;

    private Model(byte[] pickle) {
      this.pickle = pickle;
    }

    /** A Python list of the fitted estimators, one for each quantile level if it needs that. */
    public byte[] pickle() {
      return pickle.clone();
    }

    @Override
    public double[][] predict(double[][] x) {
      if (x.length == 0) {
        return new double[0][];
      }
      ByteBuffer model = ByteBuffer.allocateDirect(pickle.length).put(pickle).flip();
      byte[] bytes = onThread(() -> interpreter.call("predict", model, buffer(x), x.length));
      DoubleBuffer values = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder()).asDoubleBuffer();
      double[][] predicted = new double[x.length][values.limit() / x.length];
      Arrays.stream(predicted).forEach(values::get);
      return predicted;
    }
  }

  private static ByteBuffer buffer(double[][] rows) {
    ByteBuffer bytes =
        ByteBuffer.allocateDirect(Math.toIntExact(8L * rows.length * rows[0].length));
    Arrays.stream(rows).forEach(bytes.order(ByteOrder.nativeOrder()).asDoubleBuffer()::put);
    return bytes;
  }

  private <T> T onThread(Callable<T> work) {
    if (thread.isShutdown()) {
      throw new IllegalStateException(
          "This Sklearn is closed. Keep it open while its fits are in use.");
    }
    try {
      return thread.submit(work).get();
    } catch (ExecutionException e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      InputException failed = new InputException(String.valueOf(cause.getMessage()));
      failed.initCause(e);
      throw failed;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The call was interrupted.");
    }
  }

  @Override
  public synchronized void close() {
    if (!thread.isShutdown()) {
      try {
        onThread(
            () -> {
              interpreter.close();
              return null;
            });
      } finally {
        thread.shutdown();
      }
    }
  }
}
