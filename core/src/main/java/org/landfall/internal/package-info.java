/** What the lifter needs of an analysis beyond the public API. It is exported to that module alone. */
package org.landfall.internal;
