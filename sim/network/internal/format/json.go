package format

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var jsonOpening = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[\[{])`)

// nodeLink reads the node-link JSON of NetworkX and D3, one node or link at a time.
type nodeLink struct {
	*collector
	source  *metered
	decoder *json.Decoder
	// unread is what the decoder has taken but not reached, kept to count lines.
	unread bytes.Buffer
	offset int64
	lines  int

	hasNodes, hasLinks bool
	hasIDs             bool // some node has one
	endsHaveText       bool // some link names a node by a string
}

type object = map[string]json.RawMessage

func readJSON(c *collector) error {
	j := nodeLink{collector: c, source: &metered{file: c.file, reader: &pythonJSON{file: c.file}}}
	j.decoder = json.NewDecoder(io.TeeReader(j.source, &j.unread))
	if err := j.sequence('{', `an object with "nodes" and "links"`, j.member); err != nil {
		return err
	}
	if _, err := j.decoder.Token(); err != io.EOF {
		if j.source.failed != nil {
			return j.explain(err)
		}
		return c.file.Errorf(j.line(), "text follows the graph; keep one graph in each file")
	}
	if !j.hasLinks {
		return c.file.Errorf(0, `the JSON has no list of "links" or "edges"; save it in node-link form`)
	}
	return j.resolve()
}

func (j *nodeLink) line() int {
	reached := j.decoder.InputOffset()
	j.lines += bytes.Count(j.unread.Next(int(reached-j.offset)), []byte("\n"))
	j.offset = reached
	return j.lines + 1
}

func (j *nodeLink) explain(err error) error {
	if strings.Contains(err.Error(), "exceeded max depth") {
		return j.file.TooDeep(j.line())
	}
	return j.source.explain(j.line(), "JSON", err)
}

func (j *nodeLink) mistaken(what string) error {
	return j.file.Errorf(j.line(), "expected %s; save the network in node-link form", what)
}

// sequence reads an object or an array, calling each for every member.
func (j *nodeLink) sequence(opening json.Delim, what string, each func() error) error {
	if token, err := j.decoder.Token(); err != nil {
		return j.explain(err)
	} else if token != opening {
		return j.mistaken(what)
	}
	j.source.next()
	for j.decoder.More() {
		if err := each(); err != nil {
			return err
		}
		j.source.next()
	}
	if _, err := j.decoder.Token(); err != nil {
		return j.explain(err)
	}
	return nil
}

func (j *nodeLink) member() error {
	key, err := j.decoder.Token()
	if err != nil {
		return j.explain(err)
	}
	switch key {
	case "nodes":
		j.hasNodes = true
		return j.sequence('[', "a list of nodes", j.readNode)
	case "links", "edges":
		j.hasLinks = true
		return j.sequence('[', "a list of links", j.readLink)
	}
	value, err := j.value()
	j.directed = j.directed || key == "directed" && string(value) == "true"
	return err
}

func (j *nodeLink) value() (value json.RawMessage, err error) {
	if err := j.decoder.Decode(&value); err != nil {
		return nil, j.explain(err)
	}
	j.line() // lets go of what was read
	return value, nil
}

// members returns an object's own, over those that Cytoscape and Graphology put a level down.
func members(value json.RawMessage) (all object, ok bool) {
	if value[0] != '{' || json.Unmarshal(value, &all) != nil {
		return nil, false
	}
	for _, key := range []string{"attributes", "data"} {
		var inner object
		if all[key] != nil && json.Unmarshal(all[key], &inner) == nil && inner != nil {
			maps.Copy(inner, all)
			all = inner
		}
	}
	return all, true
}

// jsonText returns a string's content, and any other value as it is written; "" for null.
func jsonText(value json.RawMessage) string {
	var plain string
	if len(value) == 0 || (value[0] == '"' || value[0] == 'n') && json.Unmarshal(value, &plain) == nil {
		return plain
	}
	if value[0] != '[' && value[0] != '{' {
		return string(value)
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, value) // the decoder has checked it
	return compact.String()
}

func (j *nodeLink) readNode() error {
	value, err := j.value()
	if err != nil {
		return err
	}
	all, isObject := members(value)
	id := jsonText(value)
	if isObject {
		id = cmp.Or(jsonText(all["id"]), jsonText(all["key"]))
	}
	j.hasIDs = j.hasIDs || id != ""
	if id == "" {
		id = strconv.Itoa(len(j.nodes.names))
	}
	node, err := j.declare(j.line(), id)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if err == nil && j.attributes.matters(name) {
			err = j.set(node, attribute{name, jsonText(all[name]), j.line()})
		}
	}
	return err
}

func (j *nodeLink) readLink() error {
	value, err := j.value()
	if err != nil {
		return err
	}
	var ends []json.RawMessage
	if all, isObject := members(value); isObject {
		ends = []json.RawMessage{all["source"], all["target"]}
		if ends[0] == nil && ends[1] == nil {
			ends = []json.RawMessage{all["from"], all["to"]}
		}
	} else if json.Unmarshal(value, &ends) != nil || len(ends) < 2 {
		return j.mistaken(`a link with a "source" and a "target"`)
	}
	j.endsHaveText = j.endsHaveText || bytes.HasPrefix(ends[0], []byte(`"`)) || bytes.HasPrefix(ends[1], []byte(`"`))
	return j.linkByID(j.line(), jsonText(ends[0]), jsonText(ends[1]))
}

// resolve finds what the links name: nodes' ids, or else their places in the list (as in D3
// before version 4), or their names.
func (j *nodeLink) resolve() error {
	if !j.hasNodes {
		j.nodes = j.ends
		return nil
	}
	j.labelNames = !j.hasIDs
	find := j.nodes.find
	knowsAll := func(find func([]byte) (int32, bool)) bool {
		return !slices.ContainsFunc(j.ends.names, func(id string) bool { _, found := find([]byte(id)); return !found })
	}
	byPlace := func(id []byte) (int32, bool) {
		place := wholeNumber(id)
		return int32(place), place < int64(len(j.nodes.names))
	}
	switch {
	case knowsAll(find):
	case !j.endsHaveText && knowsAll(byPlace):
		find = byPlace
		j.file.Notef(0, "read the links' numbers as places in the list of nodes, from 0, as they are not all ids")
	case !j.hasIDs:
		var labels nameSet
		for _, label := range j.labels() {
			_, _ = labels.add([]byte(label)) // it has been in a set before
		}
		if j.endsHaveText {
			find = labels.find
		}
	}
	return j.resolveEnds(find)
}

func writeJSON(w *bufio.Writer, d *drawing) error {
	names := d.names(func(name string) string {
		quoted, _ := json.Marshal(name) // a string cannot fail
		return hiddenInJSON.ReplaceAllStringFunc(string(quoted), func(r string) string { return fmt.Sprintf(`\u%04x`, []rune(r)[0]) })
	})
	writeAll(w, `{"directed": false, "multigraph": false, "graph": {},`+"\n"+` "nodes": [`)
	separator := "\n  "
	for node, name := range names {
		writeAll(w, separator, `{"id": `, name)
		for _, column := range d.columns {
			writeAll(w, `, "`, column.name, `": `, column.text(node))
		}
		writeAll(w, "}")
		separator = ",\n  "
	}
	writeAll(w, "\n ],\n"+` "links": [`)
	separator = "\n  "
	for from, to := range d.links {
		writeAll(w, separator, `{"source": `, names[from], `, "target": `, names[to], "}")
		separator = ",\n  "
	}
	writeAll(w, "\n ]}\n")
	return nil
}

// hiddenInJSON is what encoding/json leaves raw, though a terminal would act on it.
var hiddenInJSON = regexp.MustCompile(`[\x{7f}-\x{9f}\x{61c}\x{200e}\x{200f}\x{202a}-\x{202e}\x{2066}-\x{2069}\x{feff}]`)
