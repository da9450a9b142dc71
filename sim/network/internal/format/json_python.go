package format

import "github.com/sample-greedy-gossip/sgg/sim/internal/textfile"

// nonFinite are the words that Python writes though JSON lacks them, by their first letter.
var nonFinite = [256]struct{ word, replacement string }{'N': {"NaN", "null"}, 'I': {"Infinity", "1e999"}}

// pythonJSON makes those words valid, so that one in an attribute that is not used does no harm.
type pythonJSON struct {
	file              *textfile.File
	inString, escaped bool
	pending           string
}

func (p *pythonJSON) Read(out []byte) (n int, err error) {
	for ; n < len(out); n++ {
		if p.pending != "" {
			out[n], p.pending = p.pending[0], p.pending[1:]
			continue
		}
		b, err := p.file.ReadByte()
		if err != nil {
			return n, err
		}
		out[n] = b
		switch {
		case p.escaped:
			p.escaped = false
		case b == '"':
			p.inString = !p.inString
		case p.inString:
			p.escaped = b == '\\'
		case nonFinite[b].word != "":
			rest, replacement := nonFinite[b].word[1:], nonFinite[b].replacement
			if ahead, _ := p.file.Peek(len(rest)); string(ahead) == rest {
				_, _ = p.file.Discard(len(rest)) // Peek has seen them
				out[n], p.pending = replacement[0], replacement[1:]
			}
		}
	}
	return n, nil
}
