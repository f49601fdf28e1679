/**
 * The formats of the recovered classes.
 */
package org.landfall.output.classes;
