/** To a number of significant digits. */
export const rounded = (value: number, digits = 3): number => Number(value.toPrecision(digits));
