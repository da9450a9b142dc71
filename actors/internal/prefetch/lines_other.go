//go:build !amd64 && !arm64

package prefetch

import "unsafe"

// Lines does nothing here.
func Lines(_, _, _, _, _ unsafe.Pointer) {}
