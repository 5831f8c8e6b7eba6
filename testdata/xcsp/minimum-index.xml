<instance format="XCSP3" type="CSP">
  <!-- solutions: 90 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
    <var id="i"> 0..4 </var>
  </variables>
  <constraints>
    <minimum>
      <list startIndex="1"> x[] </list>
      <index> i </index>
    </minimum>
  </constraints>
</instance>
