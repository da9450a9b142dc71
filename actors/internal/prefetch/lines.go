//go:build amd64 || arm64

package prefetch

import "unsafe"

// Lines fetches the cache lines at four addresses, and the 96 bytes at a fifth. Any may be nil.
//
//go:noescape
func Lines(a, b, c, d, wide unsafe.Pointer)
