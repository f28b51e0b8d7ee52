#!/usr/bin/env bash
# Usage: tests/package-test.sh FOLDER. From a fresh clone of the last commit, runs the README's first command, installs the tool as
# FOLDER/multistage, and builds the manual's first C# example against the library's package.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
cd "$1"

git clone --quiet "file://$root" clone
(cd clone && dotnet run --project src/Multistage.Cli -- analyze derivations/networks/interwired-8.json) | grep 981539569/1073741824

clone/tests/install-tool.sh "$PWD"
cp clone/derivations/networks/interwired-8.json .
./multistage analyze interwired-8.json | grep 981539569/1073741824

# The installer must not give a musl system the glibc package. The SDK takes its platform from DOTNET_RUNTIME_ID.
DOTNET_RUNTIME_ID=linux-musl-x64 NUGET_PACKAGES="$PWD/cache" dotnet tool install Multistage.Cli --tool-path musl --source packages
grep --binary-files=text --quiet /lib/ld-musl-x86_64 musl/multistage

dotnet pack clone/src/Multistage.Algebra --output packages --verbosity quiet
dotnet pack clone/src/Multistage --output packages --verbosity quiet
mkdir consumer
awk '/^```csharp/ && !seen++ { inside = 1; next } /^```/ { inside = 0 } inside' clone/docs/library.md > consumer/Program.cs
cat > consumer/Consumer.csproj <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <RestoreAdditionalProjectSources>$PWD/packages</RestoreAdditionalProjectSources>
    <!-- A package folder of its own, so that an older build of the same version cannot be picked up. -->
    <RestorePackagesPath>$PWD/cache</RestorePackagesPath>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="Multistage" Version="$(dotnet msbuild clone/src/Multistage -getProperty:Version)" />
  </ItemGroup>
</Project>
PROJECT
dotnet run --project consumer | grep 'Exact: 981539569/1073741824'
