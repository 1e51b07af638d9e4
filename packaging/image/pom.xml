<?xml version="1.0" encoding="UTF-8"?>
<!-- Run by ./build. It stands outside the reactor, so that Jib finds no classes or libraries to add. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.shoal</groupId>
  <artifactId>shoal-image</artifactId>
  <version>0</version>

  <properties>
    <jib.disableUpdateChecks>true</jib.disableUpdateChecks>
  </properties>

  <build>
    <directory>../target/image</directory>
    <outputDirectory>../target/image/classes</outputDirectory>
    <plugins>
      <plugin>
        <groupId>com.google.cloud.tools</groupId>
        <artifactId>jib-maven-plugin</artifactId>
        <version>3.5.2</version>
        <configuration>
          <container>
            <user>65532:65532</user>
            <entrypoint>java,--sun-misc-unsafe-memory-access=allow,-jar,/opt/shoal/lib/shoal-cli.jar</entrypoint>
            <environment>
              <PATH>/opt/java/openjdk/bin:/usr/local/bin:/usr/bin:/bin</PATH>
            </environment>
            <labels>
              <org.opencontainers.image.title>Shoal</org.opencontainers.image.title>
              <org.opencontainers.image.version>${image.version}</org.opencontainers.image.version>
              <org.opencontainers.image.licenses>Apache-2.0</org.opencontainers.image.licenses>
            </labels>
          </container>
          <extraDirectories>
            <paths>
              <path>
                <from>${image.root}</from>
              </path>
              <path>
                <from>../target/shoal</from>
                <into>/opt/shoal</into>
              </path>
              <path>
                <from>../target/image/aot</from>
                <into>/opt/shoal/aot</into>
              </path>
            </paths>
            <permissions>
              <permission>
                <file>{/opt/java/openjdk/bin/*,**/jspawnhelper,**/ld-*.so*}</file>
                <mode>755</mode>
              </permission>
              <permission>
                <file>/tmp</file>
                <mode>777</mode>
              </permission>
            </permissions>
          </extraDirectories>
          <outputPaths>
            <tar>../target/shoal-image.tar</tar>
          </outputPaths>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
