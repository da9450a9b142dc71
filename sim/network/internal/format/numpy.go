package format

import "github.com/sample-greedy-gossip/sgg/sim/network/internal/numpy"

func readNPY(c *collector) error {
	return c.readNumPy(func(visit numpy.Visit) (int, error) { return numpy.ReadArray(c.file, visit) })
}

func readNPZ(c *collector) error {
	archive, err := c.file.RandomAccess(numpy.CheckSizes)
	if err != nil {
		return err
	}
	return c.readNumPy(func(visit numpy.Visit) (int, error) { return numpy.ReadArchive(archive, visit) })
}

// readNumPy links two nodes wherever their entry is not zero. They are 0 to N-1.
func (c *collector) readNumPy(read func(numpy.Visit) (size int, err error)) error {
	c.symmetric = true
	var refusal error // it names the file already
	size, err := read(func(row, column int32, value float64) error {
		refusal = c.entry(0, row, column, value)
		return refusal
	})
	if refusal != nil {
		return refusal
	}
	if err != nil {
		return c.file.Explain(err)
	}
	return c.numberNodes(0, size)
}
