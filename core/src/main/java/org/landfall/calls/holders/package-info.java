/** How function pointers move between typed variables and fields, and so what each of those can hold. */
package org.landfall.calls.holders;
