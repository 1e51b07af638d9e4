MAVEN := scripts/maven
SCRIPTS = $(shell git grep -lE '^\#!.*\b(ba)?sh$$' -- ':!*.md')
PREFIX ?= $(HOME)/.local
INSTALLED = $(DESTDIR)$(PREFIX)/lib/shoal
BUILT := packaging/target/built
SOURCES = charts/shoal/Chart.yaml $(shell find . \( -name target -o -name .git \) -prune -o \
	\( -path '*/src/main/*' -o -name pom.xml -o -name build.xml \) -print)

.PHONY: build test e2e coverage bench release publish baseline format generate manifests demo image dist install uninstall clean help

build: $(BUILT) ## Build what has changed, without checks or tests

# Maven takes half a minute to find that there is nothing to do.
$(BUILT): $(SOURCES)
	@echo "Building Shoal, which takes a few minutes the first time." >&2
	$(MAVEN) --quiet package -Dquick -DskipTests -pl packaging -am

test: ## Format, lint and null checks, and every test that needs no cluster
	shellcheck $(SCRIPTS)
	$(MAVEN) --threads 2 clean verify

e2e: build ## Tests on real Kubernetes; CLUSTER=k3s, local or kubeconfig
	e2e/run

coverage: ## Run the tests under JaCoCo, and report the lines that none reaches
	scripts/coverage

bench: ## Long checks and benchmarks; BENCH= names some of those in bench/run
	bench/run $(BENCH)

release: ## Write a release's files to target/release, for the image registry REGISTRY=; needs helm
	packaging/release/assemble

publish: ## Make a release, and push it to REGISTRY= and MAVEN_REPOSITORY=
	$(if $(MAVEN_REPOSITORY),,$(error MAVEN_REPOSITORY must be the URL of a Maven repository, or a file: URL))
	packaging/release/assemble
	packaging/release/publish

baseline: ## Record what the commit RELEASE= promises, for the guards to hold later builds to
	compatibility/record-baseline $(RELEASE)

format: ## Rewrite the Java sources in the project's format
	$(MAVEN) --quiet spotless:apply

generate: ## Rewrite the chart's CRDs and docs/reference.md from the types in crds/
	$(MAVEN) --quiet test -Dquick -pl crds -am -Dgenerate -Dtest=GeneratedFilesTest

manifests: ## Rewrite charts/plain/operator.yaml from the chart; needs helm
	helm template shoal charts/shoal --namespace=shoal-system --set=crds.install=false >charts/plain/operator.yaml

demo: build ## Show a local fleet adapting to drifting traffic
	bin/shoal demo

image: build ## The container image, as a tarball or pushed to IMAGE=
	packaging/image/build

dist: ## A tarball of the shoal command
	$(MAVEN) --quiet package -Dquick -DskipTests -pl packaging -am -Dpackaging.target=dist
	@ls packaging/target/shoal-*.tar.gz

install: build ## Put shoal and kubectl-shoal in PREFIX/bin, by default ~/.local/bin
	rm -rf "$(INSTALLED)"
	mkdir -p "$(INSTALLED)/bin" "$(INSTALLED)/scripts" "$(DESTDIR)$(PREFIX)/bin"
	cp -R packaging/target/shoal/lib LICENSE "$(INSTALLED)"
	rm -r "$(INSTALLED)/lib/operator"
	cp bin/shoal "$(INSTALLED)/bin"
	cp scripts/java-home "$(INSTALLED)/scripts"
	ln -sf ../lib/shoal/bin/shoal "$(DESTDIR)$(PREFIX)/bin/shoal"
	ln -sf ../lib/shoal/bin/shoal "$(DESTDIR)$(PREFIX)/bin/kubectl-shoal"
	@case ":$$PATH:" in *":$(PREFIX)/bin:"*) ;; *) echo "Add $(PREFIX)/bin to your PATH." ;; esac

uninstall: ## Remove what install put there
	rm -rf "$(INSTALLED)" "$(DESTDIR)$(PREFIX)/bin/shoal" "$(DESTDIR)$(PREFIX)/bin/kubectl-shoal"

clean: ## Remove what was built
	$(MAVEN) --quiet clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z0-9]+:.*## / {printf "%-10s%s\n", $$1, $$2}' Makefile
