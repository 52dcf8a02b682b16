package org.causalband.internal.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;

/** A self-contained HTML page. Every text that goes in is escaped, so none can become markup. */
final class Page {
  private final StringBuilder html = new StringBuilder();

  Page(String title) {
    html.append("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n")
        .append("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    element("title", title);
    html.append("<style>\n").append(style()).append("</style>\n</head>\n<body>\n<main>\n");
    element("h1", title);
  }

  private static String style() {
    try (InputStream stream = Page.class.getResourceAsStream("report.css")) {
      return new String(stream.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  private void element(String tag, String text) {
    html.append('<')
        .append(tag)
        .append('>')
        .append(escape(text))
        .append("</")
        .append(tag)
        .append(">\n");
  }

  void heading(String text) {
    element("h2", text);
  }

  void paragraph(String... parts) {
    element("p", String.join("", parts));
  }

  void quote(String text) {
    element("blockquote", text);
  }

  void list(List<String> items) {
    html.append("<ul>\n");
    items.forEach(item -> element("li", item));
    html.append("</ul>\n");
  }

  void table(List<String> head, List<List<String>> rows) {
    html.append("<div class=\"scroll\"><table>\n<tr>");
    head.forEach(cell -> element("th", cell));
    for (List<String> row : rows) {
      html.append("</tr>\n<tr>");
      row.forEach(cell -> element("td", cell));
    }
    html.append("</tr>\n</table></div>\n");
  }

  /** Adds a figure, unless {@code png} is null. */
  void figure(byte[] png, String description, String caption) {
    if (png != null) {
      html.append("<figure><img alt=\"")
          .append(escape(description))
          .append("\" src=\"data:image/png;base64,");
      html.append(Base64.getEncoder().encodeToString(png)).append("\">\n");
      element("figcaption", caption);
      html.append("</figure>\n");
    }
  }

  String finish() {
    return html + "</main>\n</body>\n</html>\n";
  }
}
