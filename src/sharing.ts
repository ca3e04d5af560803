/**
 * For plain data that is held for every image, and is mostly the same from one to the next. The function
 * gives an equal value, which has the last one's parts wherever they are equal. So no part may be changed later.
 */
export function sharingParts<Value>(): (value: Value) => Value {
  let last: unknown;
  return (value) => {
    last = withPartsOf(last, value);
    return last as Value;
  };
}

function withPartsOf(model: unknown, value: unknown): unknown {
  // Equal strings are still two in memory.
  if (Object.is(model, value)) return model;
  if (!isComposite(model) || !isComposite(value)) return value;
  if (Array.isArray(value)) {
    if (!Array.isArray(model)) return value;
    const items = value.map((item, at) => withPartsOf(model[at], item));
    const isSame = items.length === model.length && items.every((item, at) => Object.is(item, model[at]));
    return isSame ? model : items;
  }
  if (Array.isArray(model)) return value;
  const [keys, modelKeys] = [Object.keys(value), Object.keys(model)];
  const copy = { ...value };
  let isSame = keys.length === modelKeys.length;
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at];
    const part = Object.hasOwn(model, key) ? model[key] : undefined;
    copy[key] = withPartsOf(part, value[key]);
    isSame &&= key === modelKeys[at] && Object.is(copy[key], part);
  }
  return isSame ? model : copy;
}

function isComposite(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
