// What Python wrote into the page (payload.py), and its numbers as text.

export const data = JSON.parse(document.getElementById("data").textContent);

export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}

export const floatsOf = (base64) => new Float64Array(bytesOf(base64).buffer);

/** value × 10^exponent, which may be outside the range of floats. */
export function scaledText(value, exponent, digits) {
  if (!exponent || !value) return String(Number(value.toPrecision(digits)));
  const [mantissa, own] = value.toExponential(digits - 1).split("e");
  return `${Number(mantissa)}e${Number(own) + exponent}`;
}

export const timeText = (time, digits = 6) => scaledText(time, data.timeExponent, digits);

/** The largest of 1, 2 or 5 times a power of ten that is not above the size. */
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([5, 2].find((factor) => factor * power <= size) ?? 1);
}
