// Frame types and verification type tags of JVMS 4.7.4.
export const SAME_LOCALS_ONE_ITEM = 64;
export const SAME_LOCALS_ONE_ITEM_EXTENDED = 247;
export const SAME_EXTENDED = 251;
export const FULL = 255;
export const UNINITIALIZED_THIS_TAG = 6;
export const OBJECT_TAG = 7;
export const UNINITIALIZED_TAG = 8;
