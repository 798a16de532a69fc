/** Why a mesh file cannot be used. Its message is a clause, such as "the file is empty"; the caller names the file. */
export class MeshFault extends Error {}

/** The numbers in a text, between white space. Some exporters write a decimal comma. */
export function numbersIn(text: string): number[] {
  return (text.match(/\S+/g) ?? []).map((word) => {
    const value = Number(word.replace(',', '.'));
    if (Number.isFinite(value)) return value;
    throw new MeshFault(`the file has ${JSON.stringify(word.slice(0, 20))} where a number belongs`);
  });
}
