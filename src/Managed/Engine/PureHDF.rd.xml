<Directives>
  <!-- PureHDF calls these two generic methods by reflection, with each element type that StoreReader reads. -->
  <Application>
    <Assembly Name="PureHDF">
      <Type Name="PureHDF.VOL.Native.DatatypeMessage">
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Byte, System.Private.CoreLib" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Int32, System.Private.CoreLib" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Int64, System.Private.CoreLib" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Single, System.Private.CoreLib" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Double, System.Private.CoreLib" /></Method>
      </Type>
    </Assembly>
    <Assembly Name="System.Private.CoreLib">
      <Type Name="System.Runtime.CompilerServices.RuntimeHelpers">
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Byte, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Int32, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Int64, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Single, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Double, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.String, System.Private.CoreLib" /></Method>
      </Type>
    </Assembly>
  </Application>
</Directives>
