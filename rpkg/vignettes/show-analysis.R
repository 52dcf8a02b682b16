# Prints a worked analysis from the project's manual, without its Python. The page already holds
# its output and plots, which the project's tests keep true, so nothing is run here.
show_analysis <- function(path) {
  page <- paste(readLines(path, encoding = "UTF-8")[-1], collapse = "\n")
  python <- "(?s)```python\n.*?```\n(\n```text\n.*?```\n)?(\n!\\[[^\n]*\n)?"
  page <- gsub(python, "", page, perl = TRUE)
  cat(gsub("\\[([^]]+)\\]\\([a-z./-]+\\.md[^)]*\\)", "\\1 (in the project's manual)", page))
}
