# Writes the R package's help pages as pages of the manual.
# Usage: Rscript r-reference.R PACKAGE_FOLDER OUTPUT_FOLDER

arguments <- commandArgs(trailingOnly = TRUE)
topics <- tools::Rd_db(dir = arguments[1])
names(topics) <- sub("\\.Rd$", "", basename(names(topics)))
dir.create(arguments[2], recursive = TRUE)

field <- function(topic, tag) {
  parts <- Filter(function(part) attr(part, "Rd_tag") == tag, topic)
  vapply(parts, function(part) trimws(gsub("\\s+", " ", paste(unlist(part), collapse = ""))), "")
}
aliases <- lapply(topics, field, "\\alias")
links <- setNames(paste0(rep(names(topics), lengths(aliases)), ".html"), unlist(aliases))

for (name in names(topics)) {
  html <- capture.output(tools::Rd2HTML(topics[[name]], Links = links, outputEncoding = "UTF-8"))
  html <- paste(html, collapse = "\n")
  body <- sub("(?s).*?</h2>(.*)</div>\\s*</body>.*", "\\1", html, perl = TRUE)
  body <- gsub("(</?h)3>", "\\12>", gsub("</main>", "", body))
  # Other packages' help is not part of the site.
  body <- gsub("(?s)<a href=\"\\.\\./[^\"]*\">(.*?)</a>", "\\1", body, perl = TRUE)
  writeLines(c(
    paste("#", name), "",
    paste0("**", field(topics[[name]], "\\title"), "**"), "",
    "````{raw} html", "<div class=\"r-help\">", body, "</div>", "````"
  ), file.path(arguments[2], paste0(name, ".md")))
}

writeLines(c(
  "# R reference", "", "| Topic | What it covers |", "|---|---|",
  sprintf(
    "| [%s](%s.md) | %s |",
    vapply(aliases, function(names) toString(sprintf("`%s`", names)), ""),
    names(topics), vapply(topics, field, "", "\\title")
  ),
  "", "```{toctree}", ":hidden:", "", names(topics), "```"
), file.path(arguments[2], "index.md"))
