/**
 * Vtables with and without type descriptors, the hierarchies that they form, and the methods of each class.
 */
package org.landfall.calls.classes;
