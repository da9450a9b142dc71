package format

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

var graphMLOpening = regexp.MustCompile(`^\s*<(\?xml|!--|(?i:!doctype|html[\s>])|(\w+:)?graphml[\s>]|gexf[\s>])`)

// graphML reads the format of http://graphml.graphdrawing.org. Nodes are named by their ids,
// and those of nested graphs join the rest.
type graphML struct {
	*collector
	keys     map[string]string // the node attributes' names, by id
	defaults []attribute
	open     []element
	content  []byte // of the open data or default element
	graphs   int
}

type element struct {
	name      string
	node      int32  // the one that it is or lies in, or -1
	attribute string // the one that it declares or holds
}

func readGraphML(c *collector) error {
	source := &metered{file: c.file, reader: c.file}
	decoder := xml.NewDecoder(source)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	g := graphML{collector: c, keys: map[string]string{}}
	for {
		source.next()
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			err = errors.New(syntax.Msg)
		}
		if errors.Is(err, io.EOF) {
			return c.resolveEnds(c.nodes.find)
		} else if err != nil {
			return source.explain(line, "XML", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = g.start(line, token)
		case xml.CharData:
			if len(g.open) > 0 && g.open[len(g.open)-1].attribute != "" && len(g.content) < textfile.MaxItemBytes {
				g.content = append(g.content, token...)
			}
		case xml.EndElement:
			err = g.end(line)
		}
		if err != nil {
			return err
		}
	}
}

func (g *graphML) start(line int, tag xml.StartElement) (err error) {
	get := func(name string) string {
		for _, attr := range tag.Attr {
			if attr.Name.Local == name {
				return attr.Value
			}
		}
		return ""
	}
	parent := element{node: -1}
	switch {
	case len(g.open) == textfile.MaxDepth:
		return g.file.TooDeep(line)
	case len(g.open) > 0:
		parent = g.open[len(g.open)-1]
	case tag.Name.Local != "graphml":
		return g.file.Errorf(line, "the XML starts with <%.40s>, so it is not GraphML; export the network as GraphML", tag.Name.Local)
	}
	this := element{name: tag.Name.Local, node: parent.node}
	switch parent.name + "/" + this.name {
	case "graphml/key":
		this.attribute, err = g.declareKey(line, get("id"), cmp.Or(get("attr.name"), get("id")), get("for"))
	case "key/default":
		this.attribute = parent.attribute
	case "graphml/graph":
		g.graphs++
		if g.graphs > 1 {
			return g.file.Errorf(line, "the file holds a second graph; keep one in each file")
		}
		g.directed = get("edgedefault") == "directed"
	case "graph/node":
		this.node, err = g.declare(line, text.FromCell(get("id")))
		if err == nil {
			err = g.set(this.node, g.defaults...)
		}
	case "node/data":
		this.attribute = g.keys[get("key")]
	case "graph/edge":
		this.node, g.directed = -1, g.directed || get("directed") == "true"
		err = g.linkByID(line, text.FromCell(get("source")), text.FromCell(get("target")))
	case "graph/hyperedge":
		return g.file.Errorf(line, "a hyperedge joins more than two nodes; replace it with links")
	default:
		// These two are yEd's.
		if this.name == "Geometry" && this.node >= 0 {
			err = g.set(this.node, attribute{"x", get("x"), line}, attribute{"y", get("y"), line})
		} else if this.name == "NodeLabel" {
			this.attribute = "label"
		}
	}
	if this.attribute != "" {
		g.content = g.content[:0]
	}
	g.open = append(g.open, this)
	return err
}

// declareKey returns the name of a node attribute that matters, or "".
func (g *graphML) declareKey(line int, id, name, domain string) (string, error) {
	const mostKeys = 100
	if domain != "node" && domain != "all" && domain != "" || !g.attributes.matters(name) {
		return "", nil
	}
	g.keys[id] = name
	if len(g.keys) > mostKeys || len(g.defaults) > mostKeys {
		return "", g.file.Errorf(line, "the keys for positions, labels and values are past the limit of %d; remove some", mostKeys)
	}
	return name, nil
}

func (g *graphML) end(line int) error {
	closed := g.open[len(g.open)-1]
	g.open = g.open[:len(g.open)-1]
	switch {
	case closed.attribute == "":
	case closed.name == "default":
		g.defaults = append(g.defaults, attribute{closed.attribute, string(g.content), line})
	case (closed.name == "data" || closed.name == "NodeLabel") && closed.node >= 0:
		return g.set(closed.node, attribute{closed.attribute, string(g.content), line})
	}
	return nil
}

var xmlEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;")

func writeGraphML(w *bufio.Writer, d *drawing) error {
	names := d.names(func(name string) string { return xmlEscaper.Replace(d.guard(name)) })
	if name, found := d.find(func(name string) bool { return strings.ContainsAny(name, "\ufffe\uffff") }); found {
		return unwritable(name, "GraphML")
	}
	writeAll(w, xml.Header+`<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`+"\n")
	for _, column := range d.columns {
		fmt.Fprintf(w, "  <key id=%q for=\"node\" attr.name=%[1]q attr.type=\"double\"/>\n", column.name)
	}
	writeAll(w, "  <graph edgedefault=\"undirected\">\n")
	for node, name := range names {
		writeAll(w, `    <node id="`, name, `">`)
		for _, column := range d.columns {
			writeAll(w, `<data key="`, column.name, `">`, column.text(node), `</data>`)
		}
		writeAll(w, "</node>\n")
	}
	for from, to := range d.links {
		writeAll(w, `    <edge source="`, names[from], `" target="`, names[to], "\"/>\n")
	}
	writeAll(w, "  </graph>\n</graphml>\n")
	return nil
}
