package org.causalband.bridge;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.LinkedBlockingQueue;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.internal.Storage;
import org.causalband.internal.Text;
import org.causalband.internal.workflow.ModelHost;
import org.causalband.internal.workflow.Task;

/** What the work stops to ask its host for: a model's predictions, or room for a result. */
final class HostRequests implements ModelHost, Storage {
  /** How a host answers a task whose kept model was fitted for something else. */
  static final String STALE = "\0stale";

  final BlockingQueue<String> answers = new LinkedBlockingQueue<>();
  private final Request request;
  private final BlockingQueue<Reply> replies;
  private final int firstRow;

  HostRequests(Request request, BlockingQueue<Reply> replies, int firstRow) {
    this.request = request;
    this.replies = replies;
    this.firstRow = firstRow;
  }

  private String ask(Reply question) {
    replies.add(question);
    try {
      return answers.take();
    } catch (InterruptedException e) {
      throw new CancellationException("The call was interrupted.");
    }
  }

  @Override
  public Storage.Room take(int rows, List<String> numbers, String codes) {
    Reply question = new Reply("room", firstRow).note("rows", rows).note("codes", codes);
    numbers.forEach(name -> question.note("numbers", name));
    String failure = ask(question);
    if (!failure.isEmpty()) {
      throw new InputException(
          "There is no memory for a result of "
              + Text.count(rows, "row")
              + " ("
              + failure
              + "). Ask for fewer units, alphas or gammas at a time.");
    }
    return new Storage.Room(
        numbers.stream()
            .map(name -> request.array("room", name).room("g", 8, rows).asDoubleBuffer())
            .toList(),
        request.array("room", codes).room("c", 1, rows));
  }

  @Override
  public double[][] run(Task task) {
    String failure = ask(new Reply("task", firstRow).task(task));
    if (failure.equals(STALE)) {
      throw task.staleModel();
    }
    if (!failure.isEmpty()) {
      throw new IllegalStateException(failure);
    }
    return request.frame("answer").columns().values().stream()
        .map(Column::toArray)
        .toArray(double[][]::new);
  }
}
