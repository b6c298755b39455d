// Reading the page's tables.

/** The text of a table's cells, as a list for each heading. */
export async function columnsOf(page, id) {
  const [headings, ...rows] = await page.$$eval(`#${id} tr`, (rows) =>
    rows.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  return Object.fromEntries(headings.map((name, index) => [name, rows.map((row) => row[index])]));
}

/** How far a cell's number is from `truth`, in relative terms. */
export const missOf = (cell, truth) => Math.abs(Number.parseFloat(cell) / truth - 1);

/** The relative error that a cell such as "1.76e-31 ± 3.4%" states. */
export const errorOf = (cell) => Number.parseFloat(cell.split("±")[1]) / 100;
