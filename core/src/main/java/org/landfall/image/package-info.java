/**
 * A loaded binary, whatever its format: memory after relocation, symbols and imports. Each format implements
 * {@link org.landfall.image.Loader}, and the analyses see only what is here.
 */
package org.landfall.image;
