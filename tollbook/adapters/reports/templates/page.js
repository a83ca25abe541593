// Reads the data that came with the page, and fills in its lists.

const blocks = (name) => [...document.querySelectorAll(`script.${name}`)];
const rowsOf = (name) => blocks(name).flatMap((node) => JSON.parse(node.textContent));

function readAccounts() {
  const packs = blocks("pack");
  return new Map(blocks("names").flatMap((node, at) =>
    JSON.parse(node.textContent).map(([id, name], index) => [id, { id, name, index, pack: packs[at] }])));
}

function readReports(list) {
  return rowsOf(list).map(([account, date, code, clause, text, events, amount, restitution]) => ({
    account, date, code, text, amount, restitution,
    name: accounts.get(account)?.name ?? "",
    isFinding: list === "findings",
    source: [clause && `Clause ${clause}`, events.length && `Events ${events.join(", ")}`].filter(Boolean).join(" · "),
  }));
}

function accountCell(id, day) {
  return accounts.has(id) ? linkButton(id, async () => {
    await view.open(id, day);
    byId("account-title").focus();
    byId("account").scrollIntoView();
  }) : id;
}

function listReports(list, reports, figures, empty) {
  const table = new Table(`${list}-table`, [
    { title: "Account", style: "who", key: (r) => r.account, cell: (r) => [accountCell(r.account, r.date), element("small", {}, r.name)] },
    { title: "Date", style: "key", key: (r) => r.date, cell: (r) => r.date },
    { title: "Rule", style: "key", key: (r) => r.code, cell: (r) => r.code },
    { title: "What the log shows", style: "text", cell: (r) => [r.text, element("small", {}, r.source)] },
    ...figures,
  ], { empty });
  const [search, rule] = [byId(`${list}-search`), byId(`${list}-rule`)];
  const refresh = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = (r) => {
      r.words ??= `${r.account} ${r.name} ${r.date} ${r.code} ${r.text} ${r.source}`.toLowerCase();
      return words.every((word) => r.words.includes(word));
    };
    const shown = reports.filter((r) => (!rule.value || r.code === rule.value) && (!words.length || matches(r)));
    table.show(shown, [rule.value, words.length && `“${search.value.trim()}”`].filter(Boolean).join(" and "));
  };
  search.oninput = rule.onchange = refresh;
  for (const link of document.querySelectorAll(`a[data-rule][href="#${list}"]`)) {
    link.onclick = () => { rule.value = link.dataset.rule; search.value = ""; refresh(); };
  }
  refresh();
}

const moneyColumn = (title, name) =>
  ({ title, style: "figure", key: (row) => row[name] ?? 0, cell: (row) => (row[name] ? dollars(row[name]) : "") });

const accounts = readAccounts();
const findings = readReports("findings");
const unchecked = readReports("unchecked");
const view = new AccountView(accounts, findings.concat(unchecked));

listReports("findings", findings, [moneyColumn("Amount", "amount"), moneyColumn("Still owed", "restitution")], "No breach was found.");
listReports("unchecked", unchecked, [], "Nothing was left unchecked.");
new Table("customers-table", [
  { title: "Customer", style: "who", key: (c) => c.id, cell: (c) => accountCell(c.id) },
  { title: "Name", style: "text", key: (c) => c.name, cell: (c) => c.name },
  { title: "Findings", style: "figure", key: (c) => c.count, cell: (c) => number(c.count) },
  moneyColumn("Still owed", "restitution"),
], { empty: "No customer has a finding." })
  .show(rowsOf("customers").map(([id, name, count, restitution]) => ({ id, name, count, restitution })));

for (const form of document.forms) form.onsubmit = (submit) => submit.preventDefault();
const first = findings.find((finding) => accounts.has(finding.account));
view.open(first?.account ?? accounts.keys().next().value, first?.date);
