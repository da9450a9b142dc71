// Package build identifies this build of the program. It imports nothing of the project.
package build

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
)

// Name holds all that could make two programs compute different bits.
var Name = sync.OnceValue(func() string {
	version, architecture := "(devel)", runtime.GOARCH
	if info, ok := debug.ReadBuildInfo(); ok {
		if info.Main.Version != "" {
			version = info.Main.Version
		}
		for _, setting := range info.Settings {
			// From GOAMD64=v3 on, for one, the compiler fuses multiplying and adding.
			if setting.Key == "GO"+strings.ToUpper(runtime.GOARCH) {
				architecture += "/" + setting.Value
			}
		}
	}
	// These two name no one state of the source.
	if version == "(devel)" || strings.HasSuffix(version, "+dirty") {
		version += " binary " + executableDigest()
	}
	return fmt.Sprintf("sgg %s, %s, %s, arithmetic %s", version, runtime.Version(), architecture, arithmeticDigest())
})

func executableDigest() string {
	path, _ := os.Executable()
	file, err := os.Open(path)
	if err != nil {
		return "unread"
	}
	defer file.Close()
	digest := sha256.New()
	if _, err := io.Copy(digest, file); err != nil {
		return "unread"
	}
	return fmt.Sprintf("%.6x", digest.Sum(nil))
}

// arithmeticDigest tells processors apart where package math picks its instructions at run time.
func arithmeticDigest() string {
	digest := sha256.New()
	for i := 1; i <= 256; i++ {
		x := float64(i) / 37
		_, _ = fmt.Fprintf(digest, "%x %x %x %x ", math.Exp(-x), math.Log(x), math.Sin(x), math.Pow(x, 0.3))
	}
	return fmt.Sprintf("%.3x", digest.Sum(nil))
}
