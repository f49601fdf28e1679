/**
 * Run-time type information: type descriptors, the class hierarchy, vtables, and the rules by which a handler matches
 * an exception. Types are compared by name, as the runtime compares them across files.
 */
package org.landfall.rtti;
