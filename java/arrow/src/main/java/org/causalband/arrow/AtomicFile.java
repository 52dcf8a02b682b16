package org.causalband.arrow;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;

/** Replaces a file in one step, so that a full disk or a kill leaves the old one whole. */
final class AtomicFile {
  interface Content {
    void writeTo(FileChannel file) throws IOException;
  }

  private AtomicFile() {}

  static void write(Path path, Content content) throws IOException {
    boolean exists = Files.exists(path);
    if (exists && !Files.isRegularFile(path)) {
      throw new IOException("it is a folder or a device");
    }
    Path target = exists ? path.toRealPath() : path.toAbsolutePath();
    // Beside the target, since only a move within one file system is atomic.
    Path draft = target.resolveSibling(".causalband-" + UUID.randomUUID() + ".tmp");
    try {
      try (FileChannel file = FileChannel.open(draft, CREATE_NEW, READ, WRITE)) {
        PosixFileAttributeView old =
            Files.getFileAttributeView(target, PosixFileAttributeView.class);
        if (exists && old != null) {
          Files.setPosixFilePermissions(draft, old.readAttributes().permissions());
        }
        content.writeTo(file);
        file.force(true);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
