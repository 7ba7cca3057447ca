/** Class file major versions: the supported range, and the first version with each feature (JVMS 4.1, 4.4, 4.7). */
export const Version = {
  OLDEST: 45,
  NEWEST: 69,
  DEFAULT: 55,
  STACK_MAP_FRAMES: 50,
  INVOKEDYNAMIC: 51,
  INTERFACE_METHOD_BODIES: 52,
  FINAL_STORES_IN_INITIALISERS_ONLY: 53,
  NESTS: 55,
} as const;
