package sim

import (
	"slices"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/settings"
)

func TestEveryRuleNamesRealSettings(t *testing.T) {
	names := settings.Names(&Config{})
	for _, r := range rules {
		if !slices.Contains(names, r.setting) || r.rulesOut != nil && !slices.Contains(names, r.cause) {
			t.Errorf("the rule for %q, with the cause %q, names a setting that Config lacks", r.setting, r.cause)
		}
	}
}
