/** The writers and the words that all formats share. Each writer escapes what comes from the binary. */
package org.landfall.output;
