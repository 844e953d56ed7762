using System.Runtime.CompilerServices;

// Programs compiled against 0.1 look for it in this assembly.
[assembly: TypeForwardedTo(typeof(Logtiller.AgentOptions))]
