/**
 * What the front ends with 32-bit instruction words share: fetching, bit fields, some lowering, and table-driven text.
 */
package org.landfall.isa.fixed;
