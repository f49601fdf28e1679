/**
 * The x86 front end, over the iced decoder. An instruction whose meaning is not modelled still clobbers every register
 * and every byte that it may write.
 */
package org.landfall.isa.x86;
