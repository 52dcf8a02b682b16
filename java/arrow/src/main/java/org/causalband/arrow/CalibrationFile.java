package org.causalband.arrow;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.arrow.flatbuf.KeyValue;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.ArrowFileWriter;
import org.causalband.Aggregate;
import org.causalband.Calibration;
import org.causalband.CalibrationOptions;
import org.causalband.Column;
import org.causalband.InputException;
import org.causalband.Level;
import org.causalband.OutcomeType;
import org.causalband.Plan;
import org.causalband.PredictionFrame;
import org.causalband.Resampling;
import org.causalband.Score;
import org.causalband.internal.AtomicFile;
import org.causalband.internal.JvmAccess;
import org.causalband.internal.Text;
import org.causalband.internal.data.Outcome;

/**
 * Saves and loads calibrations. This class owns the format.
 *
 * <p>Version 1 is an uncompressed Arrow IPC file of {@link Calibration#frame}. Its schema's
 * metadata has, each under the prefix {@code causalband.}: {@code format_version}; {@code
 * checksum}, the SHA-256 of the whole file with zeros for the checksum's own digits; and the
 * options by their R and Python names. Loading calibrates again, so the rows pass the same checks
 * as new input.
 *
 * <p>Version 2 adds {@code outcome_least} and {@code outcome_most}. Only a calibration that has a
 * range is written in it, so that a reader of version 1 opens all others, and refuses that one
 * rather than ignore its range.
 */
public final class CalibrationFile {
  private static final int VERSION = 2;
  private static final String PREFIX = "causalband.";
  private static final String MAGIC = "ARROW1";
  // The magic, its padding, a marker and the length of the schema.
  private static final int HEAD = 16;
  private static final int BATCH = 1 << 16;
  // Every row has at least y and a propensity.
  private static final int LEAST_ROW_BYTES = 16;

  private CalibrationFile() {}

  /** Writes the calibration. If that fails, a file that was there is left as it was. */
  public static void save(Calibration calibration, Path path) throws IOException {
    AtomicFile.write(
        path,
        file -> {
          write(calibration, file);
          Seal.apply(file);
        });
  }

  /**
   * Reads a calibration.
   *
   * @throws InputException if the file is cut short, altered, foreign or of a newer format
   */
  public static Calibration load(Path path) throws IOException {
    try {
      if (Files.exists(path) && !Files.isRegularFile(path)) {
        throw new IOException("it is a folder or a device");
      }
      try (FileChannel file = FileChannel.open(path)) {
        return read(file, path.toString());
      }
    } catch (IOException e) {
      throw new IOException(
          "Cannot read " + path + ": " + AtomicFile.reason(e) + ". Check the path.", e);
    }
  }

  /** The bytes that {@link #save} would write; at most 2 GB. */
  public static byte[] toBytes(Calibration calibration) throws IOException {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    write(calibration, Channels.newChannel(stream));
    byte[] bytes = stream.toByteArray();
    Seal.apply(new MemoryChannel(bytes));
    return bytes;
  }

  /** As {@link #load}, from bytes. */
  public static Calibration fromBytes(byte[] bytes) throws IOException {
    return read(new MemoryChannel(bytes), "The saved calibration");
  }

  private static void write(Calibration calibration, WritableByteChannel file) throws IOException {
    JvmAccess.openNio();
    PredictionFrame frame = calibration.frame();
    try (BufferAllocator allocator = new RootAllocator();
        VectorSchemaRoot table =
            VectorSchemaRoot.create(
                ArrowTables.schema(frame.columns(), metadata(calibration.options())), allocator)) {
      // Not closed, since that would close the file before it is sealed.
      ArrowFileWriter writer = new ArrowFileWriter(table, null, file);
      for (int from = 0; from < frame.size(); from += BATCH) {
        ArrowTables.fill(table, frame.columns(), from, Math.min(BATCH, frame.size() - from));
        writer.writeBatch();
      }
      writer.end();
    }
  }

  private static Map<String, String> metadata(CalibrationOptions options) {
    Map<String, String> metadata = new TreeMap<>();
    boolean ranged = Outcome.Bounded.ofRows(options).isRestricted();
    metadata.put(PREFIX + "format_version", ranged ? "2" : "1");
    if (ranged) {
      metadata.put(PREFIX + "outcome_least", String.valueOf(options.leastOutcome()));
      metadata.put(PREFIX + "outcome_most", String.valueOf(options.mostOutcome()));
    }
    metadata.put(PREFIX + "checksum", Seal.BLANK);
    metadata.put(PREFIX + "level", Text.name(options.level()));
    metadata.put(PREFIX + "aggregate", Text.name(options.aggregate()));
    metadata.put(PREFIX + "resampling", Text.name(options.resampling()));
    metadata.put(PREFIX + "clip_propensity", Text.number(options.clipPropensity(), 17));
    options.score().ifPresent(score -> metadata.put(PREFIX + "score", Text.name(score)));
    options.outcomeType().ifPresent(type -> metadata.put(PREFIX + "outcome_type", Text.name(type)));
    options.treatedLevel().ifPresent(level -> metadata.put(PREFIX + "treated_level", level));
    return metadata;
  }

  private static CalibrationOptions options(Map<String, String> metadata) {
    CalibrationOptions options =
        CalibrationOptions.withDefaults()
            .with(Text.constant(Level.class, metadata.get("level")))
            .with(Text.constant(Aggregate.class, metadata.get("aggregate")))
            .with(Text.constant(Resampling.class, metadata.get("resampling")))
            .withClipPropensity(Double.parseDouble(metadata.get("clip_propensity")));
    if (metadata.containsKey("score")) {
      options = options.with(Text.constant(Score.class, metadata.get("score")));
    }
    if (metadata.containsKey("outcome_type")) {
      options = options.with(Text.constant(OutcomeType.class, metadata.get("outcome_type")));
    }
    if (metadata.containsKey("outcome_least")) {
      options =
          options.withOutcomeRange(
              Double.parseDouble(metadata.get("outcome_least")),
              Double.parseDouble(metadata.get("outcome_most")));
    }
    String treatedLevel = metadata.get("treated_level");
    return treatedLevel == null ? options : options.withTreatedLevel(treatedLevel);
  }

  private static Calibration read(SeekableByteChannel file, String name) throws IOException {
    JvmAccess.openNio();
    Map<String, String> metadata = head(file, name);
    String version = metadata.getOrDefault("format_version", "");
    if (version.isEmpty()) {
      throw new InputException(
          name
              + " is an Arrow file, but not a saved calibration, or is damaged. If it holds"
              + " predictions, read it as a table and conformalize it.");
    }
    if (version.matches("[0-9]{1,9}") && Integer.parseInt(version) > VERSION) {
      throw new InputException(
          name
              + " has format version "
              + version
              + ", which is newer than this causalband reads ("
              + VERSION
              + "). Upgrade causalband.");
    }
    if (!Seal.holds(file, metadata.getOrDefault("checksum", ""))) {
      throw damaged(name, "its checksum does not match, so it was cut short or altered");
    }
    CalibrationOptions options;
    PredictionFrame frame;
    try {
      options = options(metadata);
      frame = rows(file);
    } catch (RuntimeException | IOException e) {
      throw damaged(name, "its contents cannot be read");
    }
    return Plan.restore(frame, options);
  }

  /** The metadata at the file's head, read within a fixed amount of memory. */
  private static Map<String, String> head(SeekableByteChannel file, String name)
      throws IOException {
    byte[] head = Seal.read(file, 0, (int) Math.min(Seal.WINDOW, file.size()));
    if (!new String(head, StandardCharsets.ISO_8859_1).startsWith(MAGIC)) {
      throw new InputException(
          name
              + " is not a saved calibration: it is not an Arrow file. Load only what save wrote.");
    }
    Map<String, String> metadata = new HashMap<>();
    try {
      ByteBuffer bytes = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN).position(HEAD);
      Schema schema = (Schema) Message.getRootAsMessage(bytes).header(new Schema());
      for (int i = 0; i < Math.min(64, schema.customMetadataLength()); i++) {
        KeyValue entry = schema.customMetadata(i);
        if (entry.key().startsWith(PREFIX) && entry.value() != null) {
          metadata.put(entry.key().substring(PREFIX.length()), entry.value());
        }
      }
    } catch (RuntimeException e) {
      throw damaged(name, "its head cannot be read");
    }
    return metadata;
  }

  private static PredictionFrame rows(SeekableByteChannel file) throws IOException {
    Map<String, List<Column>> parts = new LinkedHashMap<>();
    long rows = 0;
    try (BufferAllocator allocator = new RootAllocator(2 * file.size() + Seal.WINDOW);
        ArrowFileReader reader = new ArrowFileReader(file, allocator)) {
      while (reader.loadNextBatch()) {
        VectorSchemaRoot table = reader.getVectorSchemaRoot();
        rows += table.getRowCount();
        for (FieldVector vector : table.getFieldVectors()) {
          if (vector.getValueCount() != table.getRowCount()
              || rows * LEAST_ROW_BYTES > file.size()) {
            throw new IOException("more rows are claimed than the file can hold");
          }
          parts
              .computeIfAbsent(vector.getName(), unused -> new ArrayList<>())
              .add(ArrowTables.column(vector));
        }
      }
    }
    PredictionFrame.Builder frame = PredictionFrame.builder();
    parts.forEach((name, columns) -> frame.column(name, join(columns)));
    return frame.build();
  }

  private static Column join(List<Column> parts) {
    if (parts.get(0).type() == Column.Type.TEXT) {
      return Column.of(
          parts.stream()
              .flatMap(part -> IntStream.range(0, part.size()).mapToObj(part::label))
              .toArray(String[]::new));
    }
    double[] values = new double[parts.stream().mapToInt(Column::size).sum()];
    int at = 0;
    for (Column part : parts) {
      System.arraycopy(part.toArray(), 0, values, at, part.size());
      at += part.size();
    }
    return Column.of(values);
  }

  private static InputException damaged(String name, String why) {
    return new InputException(
        name + " is damaged: " + why + ". Restore it from a copy, or calibrate and save again.");
  }
}
