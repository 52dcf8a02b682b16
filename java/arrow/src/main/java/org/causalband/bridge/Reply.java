package org.causalband.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.causalband.Column;
import org.causalband.Table;
import org.causalband.internal.Refusal;
import org.causalband.internal.Text;
import org.causalband.internal.data.Answer;
import org.causalband.internal.workflow.Task;

/** What goes back to a host: a result, a refusal, or a task for its models. */
final class Reply {
  final String state;

  /** Keys and values in turn. A key may repeat. */
  final List<String> notes = new ArrayList<>();

  final List<Output> outputs = new ArrayList<>();
  private final int firstRow;
  Object handle;

  /** A column that the host may fetch. */
  record Output(String table, String name, Column column) {}

  Reply(String state, int firstRow) {
    this.state = state;
    this.firstRow = firstRow;
  }

  Reply note(String key, Object value) {
    notes.add(key);
    notes.add(String.valueOf(value));
    return this;
  }

  Reply warnings(List<String> warnings) {
    warnings.forEach(warning -> note("warning", warning));
    return this;
  }

  Reply handle(Object value) {
    handle = value;
    return this;
  }

  Reply column(String table, String name, Column column) {
    outputs.add(new Output(table, name, column));
    return this;
  }

  Reply result(Table table) {
    Map<String, Column> columns = new LinkedHashMap<>(table.columns());
    // Hosts put the user's own column there, so only its place is sent.
    columns.replaceAll(
        (name, column) ->
            table.isAboutUnits() && Set.of("id", "cluster").contains(name)
                ? Column.of(new double[0])
                : column);
    result(new Answer(columns, table.guarantee(), table.warnings(), null));
    if (table.isAboutUnits()) {
      note("about_units", true);
      table.inputRows().ifPresent(rows -> rows("units", rows));
    }
    return this;
  }

  /** A result whose rows are not about units. */
  Reply result(Answer answer) {
    answer.columns().forEach((name, values) -> column("result", name, values));
    return note("guarantee", answer.guarantee()).warnings(answer.warnings());
  }

  Reply refusal(Refusal.Code code, String message) {
    return note("code", Text.name(code)).note("message", message);
  }

  Reply task(Task task) {
    note("model", task.model());
    note("fingerprint", task.fingerprint());
    note("use", Text.name(task.use()));
    note(
        "learner",
        (task.outcome() ? "outcome" : "propensity")
            + (task.learner() == 0 ? "" : " " + (task.learner() + 1)));
    note("target", Text.name(task.goal().target()));
    note("seed", task.goal().seed());
    note("data", task.newUnits() ? "units" : "study");
    if (task.without() >= 0) {
      note("without", task.without() + firstRow);
    }
    column(
        "goal",
        "quantiles",
        Column.of(task.goal().quantiles().stream().mapToDouble(q -> q).toArray()));
    column("goal", "y", Column.of(task.y()));
    if (task.groups() != null) {
      column("goal", "groups", Column.of(task.groups()));
    }
    covariates("train", task.train());
    covariates("predict", task.predict());
    return this;
  }

  private void covariates(String table, Task.Covariates covariates) {
    rows(table, covariates.rows());
    if (covariates.clusters() != null) {
      column(table, "cluster", Column.of(covariates.clusters()));
    }
  }

  private void rows(String table, int[] rows) {
    column(
        table,
        "row",
        Column.of(firstRow == 0 ? rows : Arrays.stream(rows).map(row -> row + firstRow).toArray()));
  }
}
