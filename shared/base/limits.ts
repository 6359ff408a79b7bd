export const KB = 1024;
export const MB = 1024 * KB;

/** Lengths are in Unicode code points, sizes in bytes of UTF-8. */
export const LIMITS = {
  nameLength: 255,
  typeLength: 64,
  descriptionLength: 4096,
  principalLength: 1024,
  groupsPerList: 50,
  grantsPerPreference: 100,
  accessListGroups: 1000,
  accessListBytes: 64 * KB,
  referencesPerPreference: 100,
  valueDepth: 64,
  preferencesPerSet: 2000,
  valueBytes: 2 * MB,
  /** These two are for what a set's own item holds. */
  setBytes: 2 * MB,
  setCompressedBytes: 350 * KB,
  /** A set's JSON without its values, which each reader of a share in it has to unpack. */
  setHeadBytes: 10 * MB,
  requestBytes: 4 * MB,
  /** As base64 this stays under the 6 MB that Lambda can return. */
  responseBytes: 4 * MB,
  attributesBytes: 16 * KB,
  importLines: 10_000,
  queryObjects: 20_000,
  queryAttributeBytes: 32 * MB,
} as const;
