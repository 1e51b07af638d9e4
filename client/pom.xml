<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.shoal</groupId>
    <artifactId>shoal-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>shoal-client</artifactId>
  <description>The Java client.</description>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <shaded>dev.shoal.client.shaded</shaded>
  </properties>

  <dependencies>
    <dependency>
      <groupId>jakarta.servlet</groupId>
      <artifactId>jakarta.servlet-api</artifactId>
      <scope>provided</scope>
    </dependency>

    <!-- These go into the jar under other names. Being optional, they reach no application's build. -->
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-netty</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-protobuf-lite</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-stub</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-util</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-javalite</artifactId>
      <version>${protobuf.version}</version>
      <optional>true</optional>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>io.github.ascopes</groupId>
        <artifactId>protobuf-maven-plugin</artifactId>
        <configuration>
          <sourceDirectories>
            <sourceDirectory>../protocol/src/main/proto/shoal/cache/v1</sourceDirectory>
          </sourceDirectories>
          <liteOnly>true</liteOnly>
          <embedSourcesInClassOutputs>false</embedSourcesInClassOutputs>
          <ignoreProjectDependencies>true</ignoreProjectDependencies>
          <plugins combine.self="override">
            <plugin kind="binary-maven">
              <groupId>io.grpc</groupId>
              <artifactId>protoc-gen-grpc-java</artifactId>
              <version>${grpc.version}</version>
              <options>lite,@generated=omit</options>
            </plugin>
          </plugins>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- Otherwise a second build would shade the shaded jar. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
          </execution>
        </executions>
        <configuration>
          <createDependencyReducedPom>false</createDependencyReducedPom>
          <artifactSet>
            <includes>
              <include>io.grpc:*</include>
              <include>io.netty:*</include>
              <include>io.perfmark:*</include>
              <include>com.google.guava:guava</include>
              <include>com.google.guava:failureaccess</include>
              <include>com.google.protobuf:*</include>
            </includes>
          </artifactSet>
          <filters>
            <filter>
              <artifact>*:*</artifact>
              <excludes>
                <exclude>META-INF/MANIFEST.MF</exclude>
                <exclude>META-INF/maven/**</exclude>
                <exclude>META-INF/native-image/**</exclude>
                <exclude>META-INF/proguard/**</exclude>
                <exclude>META-INF/versions/**</exclude>
                <exclude>META-INF/services/reactor.*</exclude>
                <exclude>META-INF/io.netty.versions.properties</exclude>
                <exclude>**/*.proto*</exclude>
                <exclude>core/**</exclude>
                <!-- Large, and never loaded by a gRPC client. -->
                <exclude>com/google/common/cache/**</exclude>
                <exclude>com/google/common/eventbus/**</exclude>
                <exclude>com/google/common/graph/**</exclude>
                <exclude>com/google/common/hash/**</exclude>
                <exclude>com/google/common/reflect/**</exclude>
                <exclude>io/netty/handler/codec/http/multipart/**</exclude>
                <exclude>io/netty/handler/codec/http/websocketx/**</exclude>
                <exclude>io/netty/handler/codec/socks*/**</exclude>
                <exclude>io/netty/handler/codec/spdy/**</exclude>
              </excludes>
            </filter>
          </filters>
          <relocations>
            <relocation>
              <pattern>com.google.</pattern>
              <shadedPattern>${shaded}.google.</shadedPattern>
            </relocation>
            <relocation>
              <pattern>io.grpc.</pattern>
              <shadedPattern>${shaded}.grpc.</shadedPattern>
            </relocation>
            <relocation>
              <pattern>io.netty.</pattern>
              <shadedPattern>${shaded}.netty.</shadedPattern>
            </relocation>
            <relocation>
              <pattern>io.perfmark.</pattern>
              <shadedPattern>${shaded}.perfmark.</shadedPattern>
            </relocation>
            <relocation>
              <pattern>dev.shoal.cache.</pattern>
              <shadedPattern>${shaded}.cache.</shadedPattern>
            </relocation>
          </relocations>
          <transformers>
            <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
            <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
              <manifestEntries>
                <Automatic-Module-Name>dev.shoal.client</Automatic-Module-Name>
              </manifestEntries>
            </transformer>
          </transformers>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
