package metric

import (
	"encoding/base64"
	"encoding/binary"
	"math"
)

// Floats travel as their bits. JSON has no NaN, and reading decimals would be most of a coordinator's work.
type Floats []float64

// Bits returns eight bytes for each.
func (f Floats) Bits() []byte {
	bits := make([]byte, 0, 8*len(f))
	for _, value := range f {
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(value))
	}
	return bits
}

// FromBits reads what Bits wrote.
func FromBits(bits []byte) Floats {
	f := make(Floats, len(bits)/8)
	for i := range f {
		f[i] = math.Float64frombits(binary.LittleEndian.Uint64(bits[8*i:]))
	}
	return f
}

// MarshalText writes the bits in base 64.
func (f Floats) MarshalText() ([]byte, error) {
	return base64.StdEncoding.AppendEncode(nil, f.Bits()), nil
}

// UnmarshalText reads what MarshalText wrote.
func (f *Floats) UnmarshalText(text []byte) error {
	bits, err := base64.StdEncoding.AppendDecode(nil, text)
	*f = FromBits(bits)
	return err
}
