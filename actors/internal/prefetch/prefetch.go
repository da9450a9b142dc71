// Package prefetch asks the processor for memory that is about to be needed, without waiting for it.
// In a large network nearly every delivery would otherwise stall on its receiver. It is only a
// hint: it changes no result, and does nothing on other processors than amd64 and arm64.
package prefetch

import "unsafe"

// Inside returns the address that an interface holds, which is nil for a nil interface.
func Inside[Interface any](value *Interface) unsafe.Pointer {
	return (*[2]unsafe.Pointer)(unsafe.Pointer(value))[1]
}
