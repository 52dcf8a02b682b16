package org.causalband.arrow;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.BaseIntVector;
import org.apache.arrow.vector.BitVector;
import org.apache.arrow.vector.Decimal256Vector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.FloatingPointVector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.NullVector;
import org.apache.arrow.vector.ValueVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VariableWidthFieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.types.Types.MinorType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.Schema;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.PredictionFrame;
import org.causalband.Table;
import org.causalband.internal.data.FrameColumns;

/**
 * Copies prediction frames out of Arrow tables, and results into them.
 *
 * <p>Arrow Java's importer for the C Data Interface drops a slice's offset before a table gets
 * here. Remove offsets on the exporting side, or pass the data as an Arrow stream or file.
 */
public final class ArrowTables {
  // Decimals of this many digits are all different doubles.
  private static final int DOUBLE_DIGITS = 15;

  private ArrowTables() {}

  /** The table as a frame. Columns that causalband has no use for are skipped. */
  public static PredictionFrame frame(VectorSchemaRoot table) {
    return frame(table, new DictionaryProvider.MapDictionaryProvider());
  }

  /** The same for a table with dictionary-encoded columns, which are read by label. */
  public static PredictionFrame frame(VectorSchemaRoot table, DictionaryProvider dictionaries) {
    PredictionFrame.Builder frame = PredictionFrame.builder().rows(table.getRowCount());
    for (FieldVector vector : table.getFieldVectors()) {
      String name = vector.getName();
      if (FrameColumns.FRAME.matcher(name).matches()
          || FrameColumns.INTERVALS.matcher(name).matches()) {
        frame.column(name, column(vector, dictionaries));
      }
    }
    return frame.build();
  }

  /**
   * The result as a table that the caller closes; its schema's metadata has the guarantee and any
   * warnings.
   */
  public static VectorSchemaRoot table(Table result, BufferAllocator allocator) {
    Schema schema =
        schema(
            result.columns(),
            Map.of(
                "causalband.guarantee",
                result.guarantee(),
                "causalband.warnings",
                String.join("\n", result.warnings())));
    VectorSchemaRoot table = VectorSchemaRoot.create(schema, allocator);
    try {
      fill(table, result.columns(), 0, result.size());
    } catch (RuntimeException e) {
      table.close();
      throw e;
    }
    return table;
  }

  /**
   * Answers a question for each batch of a stream, in constant memory.
   *
   * @param question such as {@code calibration::predictEffect}; not a selection, and not about
   *     whole clusters unless no batch splits one
   * @param sink takes each batch's result, which is freed when it returns
   */
  public static void score(
      ArrowReader units,
      Function<PredictionFrame, ? extends Table> question,
      BufferAllocator allocator,
      Consumer<VectorSchemaRoot> sink)
      throws IOException {
    while (units.loadNextBatch()) {
      try (VectorSchemaRoot result =
          table(question.apply(frame(units.getVectorSchemaRoot(), units)), allocator)) {
        sink.accept(result);
      }
    }
  }

  private static Column column(FieldVector vector, DictionaryProvider dictionaries) {
    DictionaryEncoding encoding = vector.getField().getDictionary();
    if (encoding == null) {
      return column(vector);
    }
    if (dictionaries.lookup(encoding.getId()) == null) {
      throw new InputException(
          "Column '"
              + vector.getName()
              + "' is dictionary-encoded. Pass its DictionaryProvider too.");
    }
    Column labels = column(dictionaries.lookup(encoding.getId()).getVector());
    return Column.of(
        IntStream.range(0, vector.getValueCount())
            .mapToObj(
                row ->
                    vector.isNull(row)
                        ? null
                        : labels.label((int) ((BaseIntVector) vector).getValueAsLong(row)))
            .toArray(String[]::new));
  }

  static Column column(ValueVector vector) {
    IntStream rows = IntStream.range(0, vector.getValueCount());
    if (vector instanceof VariableWidthFieldVector || hasLongLabels(vector)) {
      return Column.of(rows.mapToObj(row -> text(vector, row)).toArray(String[]::new));
    }
    if (!(vector instanceof FloatingPointVector
        || vector instanceof BaseIntVector
        || isDecimal(vector)
        || vector instanceof BitVector
        || vector instanceof NullVector)) {
      throw new InputException(
          "Column '"
              + vector.getName()
              + "' has the Arrow type "
              + vector.getField().getType()
              + ". Cast it to numbers, booleans or text.");
    }
    double[] values = rows.mapToDouble(row -> number(vector, row)).toArray();
    return vector instanceof BitVector ? Column.logical(values) : Column.of(values);
  }

  /** Whether a double would merge some of these ids. */
  private static boolean hasLongLabels(ValueVector vector) {
    IntPredicate isLong =
        isDecimal(vector)
            ? row -> !vector.isNull(row) && !fitsDouble(decimal(vector, row))
            : row -> vector instanceof BaseIntVector && Math.abs(number(vector, row)) >= 0x1p53;
    return FrameColumns.LABELS.matcher(vector.getName()).matches()
        && IntStream.range(0, vector.getValueCount()).anyMatch(isLong);
  }

  private static boolean isDecimal(ValueVector vector) {
    return vector instanceof DecimalVector || vector instanceof Decimal256Vector;
  }

  private static BigDecimal decimal(ValueVector vector, int row) {
    return ((BigDecimal) vector.getObject(row)).stripTrailingZeros();
  }

  private static boolean fitsDouble(BigDecimal label) {
    return label.precision() <= DOUBLE_DIGITS && Math.abs(label.doubleValue()) < 0x1p53;
  }

  private static String text(ValueVector vector, int row) {
    if (vector.isNull(row)) {
      return null;
    }
    if (vector instanceof VariableWidthFieldVector text) {
      // Checked first, because a damaged offset would size the array that the text is copied to.
      int length = text.getValueLength(row);
      if (length < 0 || length > vector.getAllocator().getLimit()) {
        throw new IllegalArgumentException("a text has an impossible length");
      }
      return new String(text.get(row), StandardCharsets.UTF_8);
    }
    return isDecimal(vector)
        ? decimal(vector, row).toPlainString()
        : vector.getObject(row).toString();
  }

  private static double number(ValueVector vector, int row) {
    if (vector.isNull(row)) {
      return Double.NaN;
    }
    if (vector instanceof FloatingPointVector real) {
      return real.getValueAsDouble(row);
    }
    if (isDecimal(vector)) {
      return decimal(vector, row).doubleValue();
    }
    return vector instanceof BitVector bits
        ? bits.get(row)
        : (double) ((BaseIntVector) vector).getValueAsLong(row);
  }

  static Schema schema(Map<String, Column> columns, Map<String, String> metadata) {
    List<Field> fields = new ArrayList<>();
    columns.forEach(
        (name, column) -> {
          MinorType type =
              switch (column.type()) {
                case NUMBER -> MinorType.FLOAT8;
                case INTEGER -> MinorType.INT;
                case LOGICAL -> MinorType.BIT;
                case TEXT -> MinorType.VARCHAR;
              };
          fields.add(Field.nullable(name, type.getType()));
        });
    return new Schema(fields, metadata);
  }

  /** Replaces the table's rows by {@code size} rows of the columns, starting at {@code from}. */
  static void fill(VectorSchemaRoot table, Map<String, Column> columns, int from, int size) {
    for (FieldVector vector : table.getFieldVectors()) {
      vector.setInitialCapacity(size);
      vector.allocateNew();
      Column column = columns.get(vector.getName());
      for (int row = 0; row < size; row++) {
        set(vector, row, column, from + row);
      }
    }
    table.setRowCount(size);
  }

  private static void set(FieldVector vector, int row, Column column, int source) {
    double number = column.number(source);
    if (vector instanceof Float8Vector real) {
      real.set(row, Double.isNaN(number) ? 0 : 1, number);
    } else if (vector instanceof IntVector whole) {
      whole.set(row, (int) number);
    } else if (vector instanceof BitVector bits) {
      bits.set(row, (int) number);
    } else if (number >= 0) {
      ((VarCharVector) vector).setSafe(row, column.label(source).getBytes(StandardCharsets.UTF_8));
    }
  }
}
