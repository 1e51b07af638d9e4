MAVEN := scripts/maven
SCRIPTS = $(shell git grep -lE '^\#!.*\b(ba)?sh$$' -- ':!*.md')

.PHONY: build test format demo clean

build: ## Build everything, without checks or tests
	$(MAVEN) --quiet package -Dquick -DskipTests

test: ## Format, lint and null checks, and every test that needs no cluster
	shellcheck $(SCRIPTS)
	$(MAVEN) clean verify

format: ## Rewrite the Java sources in the project's format
	$(MAVEN) --quiet spotless:apply

demo: build ## Show a local fleet adapting to drifting traffic
	bin/shoal demo

clean:
	$(MAVEN) --quiet clean
