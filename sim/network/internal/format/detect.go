package format

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

// foreign are the formats that would otherwise be misread as edge lists.
var foreign = map[string]*regexp.Regexp{
	"Pajek":                   regexp.MustCompile(`(?i)^(\s|%.*\n)*\*(vertices|network)\s`),
	"DIMACS":                  regexp.MustCompile(`^(\s*c( .*)?\n)*\s*p [a-z]+ +\d+ +\d+\s*\n`),
	"UCINET":                  regexp.MustCompile(`(?i)^\s*dl\s+n\s*=`),
	"GDF":                     regexp.MustCompile(`^\s*nodedef>`),
	"LEDA":                    regexp.MustCompile(`^(\s|#.*\n)*LEDA\.GRAPH`),
	"NetworkX adjacency list": regexp.MustCompile(`^#.*\n# GMT \w{3} \w{3} .*\n#`),
	"KONECT bipartite":        regexp.MustCompile(`^% bip\s`), // its two columns number different nodes
	"a Python list":           regexp.MustCompile(`^\s*\[\(`),
	"NetworkX's with bare spaces in the names": regexp.MustCompile(`(?m)^[^\s,;"#%{]+( [^\s,;"#%{]+){2,} \{['}]`),
	"TLP": regexp.MustCompile(`^\s*\(tlp\s`),
}

// foreignExtensions are those of the formats whose content does not tell.
var foreignExtensions = map[string]string{".sif": "SIF", ".tgf": "TGF", ".metis": "METIS"}

// detect names a file's format: the one given, or that of its content, or that of its extension.
func detect(file *textfile.File, given string) (string, error) {
	if given != "" {
		return given, nil
	}
	head, _ := file.Head()
	for _, name := range Names() {
		if opening := formats[name].opening; opening != nil && opening(head) {
			return name, nil
		}
	}
	for name, opening := range foreign {
		if opening.Match(head) {
			return "", errForeign(file, name)
		}
	}
	if name := foreignExtensions[extension(file.Name)]; name != "" {
		return "", errForeign(file, name)
	}
	if name := ByExtension(file.Name); name != "" {
		return name, nil
	}
	return "edgelist", nil
}

func errForeign(file *textfile.File, name string) error {
	return file.Errorf(0, "the format is %s, which sgg does not read; export it as GraphML or as an edge list", name)
}

func extension(fileName string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(fileName), ".gz"))
}

// ByExtension names the format of a file name, which may end in .gz; "" if it does not tell.
func ByExtension(fileName string) string {
	given := extension(fileName)
	for name, format := range formats {
		if slices.Contains(format.extensions, given) {
			return name
		}
	}
	return ""
}
