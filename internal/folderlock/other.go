//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package folderlock

import "os"

// These systems cannot lock a folder.

func lock(*os.File, bool) (busy bool) { return false }
func unlock(*os.File)                 {}
