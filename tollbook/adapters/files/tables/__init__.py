"""Activity, calls, rate centers and yields go through one reader of tables.

So each may come in any of these forms, and gives the same values in all of them. What cannot be
read for certain is refused with its file, row, column and value. What is passed over is named in a
warning. Rows are numbered as a spreadsheet shows them.

- A file is delimited text, JSON Lines or an `.xlsx` workbook, and any of them may be gzipped. The
  content decides, and not the file's name. `-` is standard input.
- The encoding is UTF-8 with or without a mark, UTF-16 or Windows-1252. Name any other with
  `--encoding`.
- The separator is a comma, a semicolon, a tab or `|`, with any line ends.
- The header is in the first 50 rows, below any title. Letter case, spaces and punctuation do not
  count in it, and the usual synonyms work: `Account No`, `Acct #`, `Amt`, `Reference`.
- Empty rows, unknown columns, a repeated header and a totals row are passed over. A totals row
  comes last, holds only numbers and a label such as `Total`, and could not be data. An account or a
  customer called Total is data.

Every form but a workbook is streamed. Standard input, gzip and text that is not UTF-8 are first
copied to a temporary file.
"""
