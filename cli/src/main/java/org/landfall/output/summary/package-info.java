/** What {@code cfg}, {@code lift} and {@code scan} say about a whole file. */
package org.landfall.output.summary;
