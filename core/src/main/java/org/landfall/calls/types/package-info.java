/** The abstract types of machine words, and what DWARF says of records, classes and signatures. */
package org.landfall.calls.types;
