namespace Multistage.Networks;

/// <summary>Collects nodes and channels, then works out stages and directions and checks them.</summary>
internal sealed class NetworkBuilder
{
    public int Node(string name) => throw new NotImplementedException();

    public void Connect(int from, int to) => throw new NotImplementedException();

    public Network Build() => throw new NotImplementedException();
}
