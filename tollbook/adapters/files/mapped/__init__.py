"""A mapping file with `[tables]` reads a carrier's own files, or a workbook's sheets, as one set.

Its types and columns are those of the activity file. Its own values are written as `2024-01-05` and
`1200.50`, whatever the files do. A file whose dates do not show their order takes it from the
others.

At the top of the mapping:

- `skip = ["Notes"]` lists sheets to leave out.
- `[constants]` gives a value to every fact that has such a column and gets none otherwise.
- `[[rows]]` gives a fact that no file holds, such as a rate, by its `type` and columns.
- `[tables.NAME]` describes one kind of file or sheet.

In a table:

- `columns` gives their heading for each of our columns, for each fact that has such a column. One
  heading may feed several. `"-Principal"` turns a number's sign.
- `code` is the heading that says what a row is. Letter case and spacing do not count in a code. One
  that the mapping lacks is a fault, given once with its count and its first row.
- `facts` gives, for each code, a fact, a list of facts or `"skip"`. Without `code` it is a list,
  `[[tables.NAME.facts]]`, of the facts that every row makes.
- `codes.COLUMN` translates their codes for one of our columns: `codes.class = { R = "residential"
  }`.
- `debit` and `credit` are the headings of what raises and lowers the balance. For one signed column
  give `debit` alone, or `credit` if a positive amount lowers the balance.
- `balance` and `deposit_balance` are the headings of running balances.

A fact is its type alone, as in `INV = "bill"`, or a table with these keys:

- `type` is the type of row.
- Any of that row's columns gives a fixed value. Where a heading feeds the column, the value is for
  empty cells.
- `columns` gives headings for this fact alone. `""` drops one that the table gives.
- `when` is a heading. The fact is made only where that cell is neither empty nor zero.
- `also` names another table that holds the same fact.

A fact with no `amount` of its own takes the debit less the credit, in the direction in which its
type moves the balance. So a payment in the debit column is a fault, while a balance brought forward
may be in either. A payment, a credit or the like of 0.00 is skipped with a warning.

A file or sheet is the table all of whose headings it has. Of several, it is the one with the most
headings, and then the one whose name is in its own. A file that fits none but has `date` and `type`
is read as a plain activity file, so your own rate rows can come in the same import. Any other is
refused, with the headings that it lacks. Not every table need be given.
"""
