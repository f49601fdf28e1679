/** What the front ends with 32-bit instruction words share: fetching, bit fields, and assembly text from a table. */
package org.landfall.isa.fixed;
